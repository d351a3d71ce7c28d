//! The selected track: its name, its waveform, its self-similarity and its curves.

use std::sync::Arc;

use egui::{Align, Button, Label, Layout, Rect, RichText, Ui};
use lucide_icons::Icon;

use super::curves::{self, CurvesView};
use super::matrix::{self, MatrixView};
use super::passage::PassagePicker;
use super::timeline::{self, Findings, TimelineView};
use super::{buttons, matrix_header, metre, tempo};
use crate::annotations::Annotations;
use crate::chart::{drawable, strong};
use crate::inspect::{self, Settings, Strip, Structure, View};
use crate::library::{Track, TrackId};
use crate::listening::Transport;
use crate::ui::command::Command;
use crate::ui::export::{Export, Shown};
use crate::ui::outbox::Outbox;
use crate::ui::settings::Snap;
use crate::ui::state::{Compared, Finder, Inspection, Selection};
use crate::ui::theme::{CONTROL_HEIGHT, GAP, Theme};
use crate::ui::widgets::{Bar, card, child, faint, hint_ui, message, split_bar, split_left, split_top};
use crate::units::{clock, precise_clock};
use crate::work::Work;

/// In a lower window the overview gives way, since the strip under the matrix shows the waveform too.
const LEAST_HEIGHT_FOR_OVERVIEW: f32 = 640.0;
const FOOTER_HEIGHT: f32 = 2.0 * CONTROL_HEIGHT + 4.0;

pub struct ExploreView<'a> {
    pub selection: &'a Selection,
    pub work: &'a Work,
    pub finder: &'a Finder,
    pub transport: &'a Transport,
    pub outbox: &'a Outbox,
    pub inspection: &'a mut Inspection,
    pub matrix: &'a mut Settings,
    pub curves: &'a mut [View; 3],
    pub aligns_tempo: &'a mut bool,
    pub snap: &'a mut Snap,
    /// Whether the matrix is all that is shown.
    pub is_full: bool,
}

impl ExploreView<'_> {
    fn tempo_ratio(&self, track: &Track) -> Option<f32> {
        self.finder.tempo_ratio(track, self.selection.partner()?, self.selection.partner_s(), &self.work.pulses)
    }

    pub fn timeline<'a>(&'a mut self, track: &'a Track, structure: &'a Structure) -> TimelineView<'a> {
        let (outbox, Inspection { draft_s, pane, naming, .. }) = (self.outbox, &mut *self.inspection);
        let picker = PassagePicker { chosen_s: self.selection.passage_s.as_ref(), outbox, draft_s };
        let position_s = self.transport.position_in(track);
        TimelineView {
            track,
            own: self.work.own(track),
            structure,
            position_s,
            snap: *self.snap,
            outbox,
            picker,
            pane,
            naming,
        }
    }

    /// A plot of what is in view, over these strips.
    pub fn export(&mut self, plot: View, track: &Track, structure: &Arc<Structure>, strips: &[Strip]) -> Export {
        let (own, list) = (self.work.own(track), self.finder.neighbours());
        let grooves = strips.contains(&Strip::Grooves).then(|| self.inspection.grooves.read(track)).flatten();
        let findings = inspect::Findings {
            annotations: own.annotations.clone(),
            grooves: grooves.unwrap_or_default().iter().map(|groove| own.groove_marks(track, groove)).collect(),
            alike_s: list.map(|list| list.own_places_s.clone()).unwrap_or_default(),
        };
        let is_guess = own.annotations.sections.is_empty();
        let shown = |&strip: &Strip| if strip == Strip::Sections && is_guess { Strip::Form } else { strip };
        let strips: Vec<Strip> = strips.iter().map(shown).collect();
        Export::of_shown(
            Shown::new(plot, structure, *self.matrix, self.inspection.pane.zoom.spans()).with_lanes(&strips, findings),
        )
    }
}

pub fn explore_ui(ui: &mut Ui, view: &mut ExploreView, track: &Track) {
    let mut room = ui.max_rect();
    let structure = view.inspection.structure.read(track, &mut view.inspection.grid, view.work);
    let lower_height = FOOTER_HEIGHT + timeline::strips_height(&view.work.own(track));
    if view.is_full {
        return similarity_ui(
            &mut card(ui, "similarity", matrix::square_card(room, lower_height)),
            view,
            track,
            structure,
        );
    }
    let has_overview = room.height() >= LEAST_HEIGHT_FOR_OVERVIEW;
    header_ui(
        &mut child(ui, "header", split_top(&mut room, 50.0, 4.0), Layout::top_down(Align::Min)),
        view,
        track,
        true,
    );
    if has_overview {
        let mut row = split_top(&mut room, 60.0, GAP);
        let width = row.width() - (0.3 * row.width()).clamp(200.0, 280.0) - GAP;
        let overview = card(ui, "overview", split_left(&mut row, width, GAP));
        if let Ok(structure) = &structure {
            timeline::overview_ui(&overview, &mut view.timeline(track, structure));
        }
        bar_ui(&mut card(ui, "bar", row), view, track);
    }
    // As wide as makes the matrix square, within reason.
    let square = room.height() - matrix::card_excess(lower_height);
    let width = square.clamp(0.35 * room.width(), 0.68 * room.width()).max(340.0);
    similarity_ui(&mut card(ui, "similarity", split_left(&mut room, width, GAP)), view, track, structure);

    let (ratio, curves) = (view.tempo_ratio(track).filter(|_| *view.aligns_tempo), &mut view.inspection.curves);
    let other = view.selection.partner().map(|other| Compared::new(other, view.selection.partner_s()));
    let own = Compared::new(track, view.selection.passage_s.as_ref());
    curves.want(&own, other.as_ref(), ratio, *view.curves, view.work);
    curves::column_ui(
        ui,
        &mut CurvesView { is_comparing: false, outbox: view.outbox, curves, views: view.curves },
        room,
    );
}

fn bar_ui(ui: &mut Ui, view: &mut ExploreView, track: &Track) {
    // A passage's bar need not be that of its track.
    let partner = view.selection.partner().filter(|_| view.selection.partner_s().is_none());
    let grid = view.inspection.grid.of(track);
    let own = match &grid {
        Some(grid) => Some(Bar { pattern: &grid.bar, pulse: grid.pulse }),
        None => {
            track.typical_bar().map(|typical_bar| Bar { pattern: &typical_bar.pattern, pulse: track.measured_pulse() })
        }
    };
    let other = partner.and_then(|partner| {
        let pulse = Some(view.work.pulses.best_guess(partner)).filter(|pulse| !pulse.is_unsure())?;
        Some((view.inspection.partner_grid.bar(partner, view.work)?, pulse))
    });
    metre::bar_ui(ui, ui.max_rect(), own, other.as_ref().map(|(pattern, pulse)| Bar { pattern, pulse: *pulse }));
}

/// Aligning the tempo is offered only above the curves that it changes.
pub fn header_ui(ui: &mut Ui, view: &mut ExploreView, track: &Track, has_curves: bool) {
    ui.spacing_mut().item_spacing = egui::vec2(2.0, 0.0);
    let title = |ui: &mut Ui, _: &mut ExploreView| {
        ui.add_space(4.0);
        ui.add(Label::new(RichText::new(drawable(&track.title())).font(strong(21.0))).truncate());
    };
    split_bar(ui, view, title, |ui, view| {
        buttons::icon(ui, view.outbox, Command::Forward, Icon::ArrowRight);
        buttons::icon(ui, view.outbox, Command::Back, Icon::ArrowLeft);
        buttons::icon(ui, view.outbox, Command::PlaySelected, Icon::Play);
    });
    let subtitle = |ui: &mut Ui, view: &mut ExploreView| {
        let outside = (track.id == TrackId::OUTSIDE).then(|| "not in the library".into());
        let parts = [Some(track.byline().into()), track.tags.album.clone(), track.duration_s().map(clock), outside];
        // The mark keeps a name that runs from the right from carrying the length along with it.
        let text = parts.into_iter().flatten().collect::<Vec<String>>().join("\u{200e} · ");
        ui.add_space(4.0);
        ui.allocate_ui(egui::vec2((ui.available_width() - 300.0).max(60.0), CONTROL_HEIGHT), |ui| {
            ui.add(Label::new(faint(text)).truncate())
        });
        ui.add_space(2.0);
        let Inspection { tapper, grid, .. } = view.inspection;
        let own = view.work.own(track);
        tempo::tempo_ui(ui, view.outbox, &mut tapper.typed, track, &own);
        metre::metre_ui(ui, view.outbox, tapper, track, &own, grid.of(track).as_deref());
    };
    split_bar(ui, view, subtitle, |ui, view| {
        if has_curves && view.tempo_ratio(track).is_some() {
            curves::alignment_ui(ui, view.aligns_tempo);
        }
    });
}

fn exports_ui(ui: &mut Ui, view: &mut ExploreView, track: &Track, structure: &Arc<Structure>) {
    let all = [Strip::Level, Strip::Novelty, Strip::Sections, Strip::Grooves, Strip::Repeat];
    let plots: [(_, _, &[Strip]); 3] = [
        (View::Ssm, "Matrix…", &all),
        (View::Waveform, "Waveform…", &[Strip::Sections]),
        (View::Novelty, "Novelty…", &[Strip::Sections]),
    ];
    for (plot, text, strips) in plots {
        if ui.button(text).clicked() {
            view.outbox.offer_export(view.export(plot, track, structure, strips));
        }
    }
    if ui.button("Sections, as labels…").clicked() {
        let mut sheet = view.work.own(track).sheet(track);
        let sections = sheet.annotations.sections_or(&structure.sections).into();
        sheet.annotations =
            Annotations { sections, subsections: sheet.annotations.subsections, ..Annotations::default() };
        view.outbox.offer_export(Export::of_annotations(&format!("Sections, {}", structure.name), sheet, None));
    }
}

fn similarity_ui(ui: &mut Ui, view: &mut ExploreView, track: &Track, structure: Result<Arc<Structure>, String>) {
    let (mut settings, outbox, transport) = (*view.matrix, view.outbox, view.transport);
    matrix_header::header_ui(ui, outbox, &mut settings, View::Ssm, view.is_full, |ui| match &structure {
        Ok(structure) => exports_ui(ui, view, track, structure),
        Err(_) => ui.close(),
    });
    *view.matrix = settings;
    let mut room = ui.available_rect_before_wrap();
    let structure = match structure {
        Ok(structure) => structure,
        Err(reason) => return message(ui, room, &reason),
    };
    let strips_height = timeline::strips_height(&view.work.own(track));
    let height = room.height() - FOOTER_HEIGHT - strips_height;
    let [matrix_rect, strips_rect] = [split_top(&mut room, height, 0.0), split_top(&mut room, strips_height, 2.0)];
    let mut footer = child(ui, "footer", room, Layout::top_down(Align::Min));
    footer.spacing_mut().item_spacing.y = 3.0;

    let TimelineView { mut picker, pane, .. } = view.timeline(track, &structure);
    let matrix = &mut MatrixView {
        tracks: [track; 2],
        structures: [&structure; 2],
        settings,
        path: None,
        transport,
        outbox,
        pane,
    };
    let plotted = matrix::matrix_ui(ui, matrix, matrix_rect, Some(&mut picker));
    matrix::footer_ui(&mut footer, matrix);
    passage_ui(&mut footer, view);
    let novelty = view.inspection.novelty(&structure, settings);
    let strips_rect = Rect::from_x_y_ranges(plotted.x_range(), strips_rect.y_range());
    let (grooves, list) = (view.inspection.grooves.read(track).unwrap_or_default(), view.finder.neighbours());
    let alike_s = list.as_ref().map_or(&[][..], |list| &list.own_places_s);
    let findings = Findings { novelty: novelty.as_deref(), grooves: &grooves, alike_s };
    timeline::strips_ui(ui, &mut view.timeline(track, &structure), strips_rect, findings);
}

pub fn passage_ui(ui: &mut Ui, view: &mut ExploreView) {
    let Some(passage_s) = view.selection.passage_s.clone() else {
        return split_bar(ui, view, |ui, _| hint_ui(ui, "Drag on the waveform for a passage"), |_, _| ());
    };
    let [start, end] = [passage_s.start, passage_s.end].map(|time_s| precise_clock(time_s, 1));
    let words = faint(format!("{start} to {end}")).color(Theme::of(ui).ink.own);
    split_bar(
        ui,
        view,
        |ui, _| _ = ui.add(Label::new(words).truncate()),
        |ui, view| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 7.0;
            buttons::icon(ui, view.outbox, Command::ClearPassage, Icon::X);
            buttons::icon(ui, view.outbox, Command::ZoomToPassage, Icon::ZoomIn);
            buttons::plain(ui, view.outbox, Command::FindGroove);
            let looping =
                Button::new(Command::LoopPassage.text()).selected(view.transport.is_looping_from(passage_s.start));
            buttons::worded(ui, view.outbox, Command::LoopPassage, looping);
        },
    );
}
