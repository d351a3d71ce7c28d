//! The user's sections and notes, and annotations from elsewhere. Each change is stored at once, and can be undone.

use std::path::PathBuf;

use anyhow::Context as _;

use super::history;
use crate::annotations::{Edit, Marked, SectionEdit, Tier};
use crate::library::Track;
use crate::ui::action::{Action, Show};
use crate::ui::dialog::{Dialog, Imported, Worded};
use crate::ui::export::Export;
use crate::ui::settings::Tab;
use crate::ui::state::{SectionName, State};
use crate::work::{self, Gift, Pairing};

/// The selected track, if the library can keep annotations for it.
pub fn subject(state: &State) -> Option<&Track> {
    state.selection.first().filter(|track| track.recording.is_some())
}

pub fn playhead_s(state: &State) -> Option<f64> {
    state.transport.position_in(subject(state)?)
}

fn snapped_s(state: &State, time_s: f64) -> f64 {
    let grid = subject(state).and_then(|track| state.inspection.grid.of(track));
    grid.map_or(time_s, |grid| state.settings.snap.apply(&grid, time_s))
}

pub fn edit(state: &mut State, edits: Vec<Edit>) {
    match subject(state) {
        Some(track) => history::apply(state, work::Edit::Annotate(track.clone().into(), edits)),
        None => state.notices.tell("Only a track of the library can be annotated"),
    }
}

fn guessed(state: &State) -> Vec<Marked> {
    let clip = subject(state).and_then(Track::clip);
    let structure = state.inspection.structure.current().filter(|structure| Some(&structure.clip) == clip.as_ref());
    structure.map(|structure| structure.sections.clone()).unwrap_or_default()
}

fn shown_sections(state: &State, track: &Track, tier: Tier) -> Vec<Marked> {
    let annotations = &state.keeping.work.own(track).annotations;
    match tier {
        Tier::Section => annotations.sections_or(&guessed(state)).into(),
        Tier::Subsection => annotations.subsections.clone(),
    }
}

/// What is changed is what is shown: the guess, while the user has no sections.
pub fn edit_sections(state: &mut State, tier: Tier, change: SectionEdit) {
    let adopt = Edit::Sections(Tier::Section, SectionEdit::Adopt(guessed(state)));
    edit(state, vec![adopt, Edit::Sections(tier, change)]);
}

pub fn split(state: &mut State, tier: Tier) {
    let Some((time_s, duration_s)) = playhead_s(state).zip(subject(state).and_then(Track::duration_s)) else { return };
    edit_sections(state, tier, SectionEdit::Split { time_s: snapped_s(state, time_s), duration_s });
}

/// Of the passage, and ready for its name.
pub fn add_section(state: &mut State, tier: Tier) {
    let Some((track, passage_s)) = subject(state).cloned().zip(state.selection.passage_s.clone()) else { return };
    let snapped =
        Some(snapped_s(state, passage_s.start)..snapped_s(state, passage_s.end)).filter(|span_s| !span_s.is_empty());
    let span_s = snapped.unwrap_or(passage_s);
    let name = tier.unused_name(&shown_sections(state, &track, tier));
    state.inspection.naming = Some(SectionName::of(&track, tier, span_s.start));
    edit_sections(state, tier, SectionEdit::Add(Marked::new(span_s, &name)));
}

/// The one at the playhead, or else the first.
pub fn ask_for_name(state: &mut State, tier: Tier) {
    let Some(track) = subject(state) else { return };
    let (all, time_s) = (shown_sections(state, track, tier), playhead_s(state).unwrap_or(0.0));
    let Some(Marked { span_s, .. }) = all.iter().rfind(|section| section.span_s.start <= time_s).or(all.first()) else {
        return;
    };
    state.inspection.naming = Some(SectionName::of(track, tier, span_s.start));
    state.inspection.pane.reveal(time_s.clamp(span_s.start, span_s.end));
    if state.settings.tab != Tab::Explore {
        state.settings.tab = Tab::Study;
    }
}

pub fn ask_for_note(state: &mut State) {
    let Some(time_s) = playhead_s(state).map(|time_s| snapped_s(state, time_s)) else { return };
    state.dialog = Some(Dialog::wording(Worded::NewNote { time_s }, ""));
}

/// A file is for the selected track, and a folder for whichever tracks have its files' names.
pub fn import(state: &mut State, path: PathBuf) {
    let (track, catalog) = (subject(state).cloned(), state.library.snapshot.catalog.clone());
    state.dialog.take_if(|dialog| dialog.is_import_of(Imported::Annotations));
    state.outbox.in_background("importing annotations", move || {
        if !path.is_dir() {
            let track = track.context("select a track of the library to import annotations for")?;
            return Ok(Some(work::Edit::Import(vec![Gift::read(&track, &path)?]).into()));
        }
        let Pairing { gifts, remarks, .. } =
            Pairing::new(catalog.tracks().iter(), &path).with_context(|| format!("cannot read {}", path.display()))?;
        anyhow::ensure!(!gifts.is_empty() || !remarks.is_empty(), "{} has no files of annotations", path.display());
        let report = (!remarks.is_empty()).then(|| Show::DialogInTurn(Dialog::NotImported(remarks)).into());
        Ok(Some(Action::All([work::Edit::Import(gifts).into()].into_iter().chain(report).collect())))
    });
}

pub fn export(state: &State) {
    let Some(track) = subject(state) else { return };
    let sheet = state.keeping.work.own(track).sheet(track);
    state.outbox.offer_export(Export::of_annotations(&track.title(), sheet, state.inspection.grid.of(track)));
}

/// Whether Compare shows performances, of which the first has something to give.
pub fn can_carry(state: &State) -> bool {
    state.shown_performances().is_some_and(|aligned| {
        aligned.is_finished
            && !aligned.others.is_empty()
            && !state.keeping.work.own(&aligned.first).annotations.is_empty()
    })
}

/// From the first performance to all the others, as one change.
pub fn carry(state: &mut State) {
    let Some(gifts) = state.comparison.performances.current().map(|aligned| aligned.gifts(&state.keeping.work)) else {
        return;
    };
    match gifts.is_empty() {
        true => state.notices.tell("No other performance in the library has the places that you have annotated"),
        false => history::apply(state, work::Edit::Carry(gifts)),
    }
}
