//! The ranked neighbours of the selection, and the controls of the ranking.

use std::ops::RangeInclusive;

use egui::{Align, Button, Frame, Label, Layout, Panel, RangeSlider, ScrollArea, Sense, Ui, vec2};
use lucide_icons::Icon;

use super::{actions, library, side_tabs_ui};
use crate::library::Track;
use crate::methods::METHODS;
use crate::search::{Neighbour, Neighbours};
use crate::ui::command::Command;
use crate::ui::state::{Restriction, State};
use crate::ui::theme::Theme;
use crate::ui::widgets::{Row, faint, heading, icon_button, icon_menu, menu, menu_choice, message, slider, split_bar};
use crate::units::{counted, precise_clock, significant};

pub fn neighbours_ui(ui: &mut Ui, state: &mut State) {
    split_bar(ui, state, side_tabs_ui, |ui, state| {
        let button = icon_menu(ui, Icon::Funnel, "Filters", |ui| filters_ui(ui, state));
        if state.finder.restriction != Restriction::default() {
            ui.painter().circle_filled(button.rect.right_top() + vec2(-4.0, 5.0), 3.0, Theme::of(ui).ink.other);
        }
    });
    Frame::NONE.inner_margin(egui::Margin::symmetric(7, 0)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ranking_ui(ui, state);
        query_ui(ui, state);
    });
    let footer =
        Panel::bottom("actions").frame(Frame::NONE.inner_margin(egui::Margin { top: 8, ..Default::default() }));
    footer.resizable(false).show_separator_line(false).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.add_space(4.0);
            ui.spacing_mut().button_padding.x = 8.0;
            actions::button(ui, state, Command::AuditionAll);
            actions::button(ui, state, Command::StartRadio);
            actions::icon(ui, state, Command::ExportList, Icon::Download);
        });
    });
    match state.finder.neighbours().filter(|list| !list.rows.is_empty()) {
        Some(list) => list_ui(ui, state, &list),
        None => message(ui, ui.available_rect_before_wrap(), &why_empty(state)),
    }
}

fn why_empty(state: &State) -> String {
    match state.finder.failure() {
        Some(reason) => format!("No neighbours can be found: {reason}"),
        None if state.selected().is_none() => "The tracks nearest to the selected one appear here".into(),
        None if state.finder.neighbours().is_none() => "Finding neighbours".into(),
        None if state.finder.restriction != Restriction::default() => "No track passes the filters".into(),
        None if state.library.progress.is_busy() => "Neighbours appear as other tracks are analysed".into(),
        None => "There is no other music to compare with. Add a folder with more.".into(),
    }
}

fn ranking_ui(ui: &mut Ui, state: &mut State) {
    let method = state.settings.method.0;
    let is_adjusted = method.balance.is_some_and(|preset| preset != state.settings.balance);
    let title = format!("{}{}", method.title, if is_adjusted { ", adjusted" } else { "" });
    ui.horizontal(|ui| {
        ui.label(faint("Ranked by"));
        menu(ui, heading(&title), "Method", |ui| methods_ui(ui, state)).on_hover_text(method.about);
    });
    if method.balance.is_none() {
        ui.label(faint(format!("{} ({})", method.about, method.source)));
        return;
    }
    let balance = &mut state.settings.balance;
    for (value, from, to) in
        [(&mut balance.sound, "Rhythm", "Sound"), (&mut balance.same_tempo, "Any tempo", "Same tempo")]
    {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let (left, width) = (ui.cursor().left(), ui.available_width());
            ui.label(faint(from));
            ui.add_space(left + 64.0 - ui.cursor().left());
            let is_wide = width > 250.0;
            slider(ui, value, &format!("{from} to {}", to.to_lowercase()), width - if is_wide { 138.0 } else { 106.0 });
            let to = if is_wide { to } else { to.trim_end_matches(" tempo") };
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(faint(to)));
        });
    }
}

fn methods_ui(ui: &mut Ui, state: &mut State) {
    let mut source = "";
    ui.spacing_mut().interact_size.y = 20.0;
    for method in &METHODS {
        if std::mem::replace(&mut source, method.source) != method.source {
            ui.add_space(3.0);
            ui.label(faint(source));
        }
        let title =
            format!("{}{}", method.title, if state.library.snapshot.has_method(method) { "" } else { " (turn on)" });
        if menu_choice(ui, state.settings.method.0 == method, &title).on_hover_text(method.about).clicked() {
            state.choose_method(method);
        }
    }
}

/// Says what the query is, when it is not simply the selected track.
fn query_ui(ui: &mut Ui, state: &mut State) {
    let (text, undo) = match (&state.selection.groove_s, state.selection.tracks.len()) {
        (Some(span_s), _) => {
            let [start, end] = [span_s.start, span_s.end].map(|time_s| precise_clock(time_s, 1));
            (format!("Near the passage {start} to {end}"), "Use the whole track")
        }
        (None, count @ 2..) => (format!("Near all {count} selected tracks"), "Use the first track alone"),
        _ => return,
    };
    let words = Label::new(faint(text).color(Theme::of(ui).ink.own)).truncate();
    split_bar(
        ui,
        state,
        |ui, _| _ = ui.add(words),
        |ui, state| {
            if icon_button(ui, Icon::X, undo).clicked() && state.selection.groove_s.take().is_none() {
                state.select(state.selection.tracks[..1].to_vec());
            }
        },
    );
}

fn range_ui(
    ui: &mut Ui,
    name: &str,
    range: &mut Option<RangeInclusive<f32>>,
    limits: RangeInclusive<f32>,
    first: RangeInclusive<f32>,
) {
    let mut is_on = range.is_some();
    if ui.checkbox(&mut is_on, name).changed() {
        *range = is_on.then_some(first);
    }
    if let Some(range) = range {
        let (mut low, mut high) = range.clone().into_inner();
        ui.horizontal(|ui| {
            (ui.spacing_mut().interact_size.y, ui.spacing_mut().slider_rail_height) = (14.0, 4.0);
            ui.visuals_mut().selection.bg_fill = Theme::of(ui).ink.other;
            ui.add(RangeSlider::new(&mut low, &mut high, limits).integer()).accessible_name(name)
        });
        *range = low..=high;
    }
}

fn filters_ui(ui: &mut Ui, state: &mut State) {
    ui.set_width(260.0);
    ui.spacing_mut().slider_width = 150.0;
    ui.checkbox(&mut state.settings.folds_copies, "One row for all copies of a recording");
    ui.checkbox(&mut state.settings.has_caps, "Few tracks per artist and album");
    ui.separator();
    let (snapshot, selected) = (state.snapshot(), state.selected().cloned());
    let bpm = selected.as_ref().and_then(Track::bpm).unwrap_or(120.0).round();
    let restriction = &mut state.finder.restriction;
    range_ui(ui, "Tempo, BPM", &mut restriction.tempo_bpm, 30.0..=300.0, bpm - 10.0..=bpm + 10.0);
    range_ui(ui, "Length, minutes", &mut restriction.length_minutes, 0.0..=60.0, 2.0..=6.0);
    ui.separator();
    ui.radio_value(&mut restriction.folder, None, "Any folder");
    let added = snapshot.folders.iter().filter(|folder| !folder.is_excluded).map(|folder| &*folder.path);
    let is_within_library = |folder: &&std::path::Path| added.clone().any(|root| folder.starts_with(root));
    let around = selected.iter().flat_map(|track| track.folder().ancestors()).filter(is_within_library);
    let chosen = restriction.folder.clone();
    let folders: std::collections::BTreeSet<_> = added.clone().chain(around).chain(chosen.as_deref()).collect();
    for folder in folders {
        let name = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
        ui.radio_value(&mut restriction.folder, Some(folder.into()), name).on_hover_text(folder.to_string_lossy());
    }
}

fn list_ui(ui: &mut Ui, state: &mut State, list: &Neighbours) {
    let snapshot = state.snapshot();
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().id_salt(state.selection.tracks.first()).auto_shrink(false).show(ui, |ui| {
        for (rank, neighbour) in (1..).zip(&list.rows) {
            if let Some(track) = snapshot.catalog.get(neighbour.track) {
                ui.push_id(track.id, |ui| row_ui(ui, state, list, rank, neighbour, track));
            }
        }
        if list.capped > 0 {
            let text = format!("Show {} more by these artists", counted(list.capped, "track"));
            ui.add_space(4.0);
            if ui.add(Button::new(faint(text)).frame_when_inactive(false).truncate()).clicked() {
                state.settings.has_caps = false;
            }
        }
    });
}

fn row_ui(ui: &mut Ui, state: &mut State, list: &Neighbours, rank: usize, neighbour: &Neighbour, track: &Track) {
    let is_partner = state.selection.partner == Some(track.id);
    let (name, lines) = (format!("Neighbour {rank}: {}", track.title()), 2 + u8::from(neighbour.explanation.is_some()));
    let mut row = Row::new(ui, &name, lines, is_partner.then_some(Theme::of(ui).ink.other), Sense::click());
    row.number(rank, state.transport.playing() == Some(track.id));
    neighbour.explanation.iter().for_each(|explanation| row.footnote(&explanation.words));
    row.glyph(track, Some(1.0 - neighbour.distance / list.usual_distance.max(f32::MIN_POSITIVE)));
    if row.button(ui, Icon::ArrowRight, &format!("Explore {}", track.title())) {
        state.explore(track.id);
    }
    let copies = (!neighbour.copies.is_empty()).then(|| counted(neighbour.copies.len() + 1, "copy"));
    let details = [track.bpm().map(|bpm| format!("{bpm:.0} BPM")), copies, Some(track.byline().into())];
    let response = row.text(&track.title(), &details.into_iter().flatten().collect::<Vec<_>>().join(" · "), false);
    if is_partner && std::mem::take(&mut state.finder.reveals_partner) {
        response.scroll_to_me(None);
    }
    if response.double_clicked() {
        state.play_from(track, 0.0);
    } else if response.clicked() {
        state.audition(track);
    }
    response.context_menu(|ui| actions::track_menu_ui(ui, state, track));
    response.on_hover_ui(|ui| {
        library::details_ui(ui, track);
        for copy in state.tracks(neighbour.copies.iter().copied()) {
            ui.label(faint(format!("Copy: {}", copy.address().display())));
        }
        let why = neighbour.explanation.as_ref().map(|why| format!(": {}", why.words)).unwrap_or_default();
        ui.label(format!("Distance {}{why}", significant(neighbour.distance)));
    });
}
