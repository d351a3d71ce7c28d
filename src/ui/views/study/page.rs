//! The Study view's layout and its toolbar.

use std::sync::Arc;

use egui::{Align, Layout, Rect, Ui};
use lucide_icons::Icon;

use super::{beats, notes, plots};
use crate::annotations::Tier;
use crate::chart::Canvas;
use crate::inspect::{Slot, Strip, Structure, View};
use crate::library::Track;
use crate::ui::command::Command;
use crate::ui::settings::Snap;
use crate::ui::theme::{CONTROL_HEIGHT, GAP};
use crate::ui::views::explore::{self, ExploreView};
use crate::ui::views::matrix::LEFT_MARGIN;
use crate::ui::views::matrix_header::MEASURES;
use crate::ui::views::timeline::{Marks, SECTIONS_HEIGHT, TimelineView};
use crate::ui::views::{buttons, lane, timeline};
use crate::ui::widgets::{
    card, child, choice_menu, faint, heading, icon_button, menu, message, paint_playhead, split_bar, split_left,
    split_top, zoom_out_button,
};

const SNAPS: [(Snap, &str); 3] =
    [(Snap::Bars, "Snap to bars"), (Snap::Beats, "Snap to beats"), (Snap::Off, "No snapping")];
const BEATS: [&[Command]; 3] = [
    &[Command::TapDownbeat, Command::TapBeat, Command::StartMetre, Command::NextUnsure],
    &[Command::HalveBeats, Command::DoubleBeats, Command::RemoveBeats],
    &[Command::AcceptBeats, Command::ForgetBeats],
];
const ANNOTATING: [&[Command]; 3] = [
    &[Command::SplitSection, Command::AddSection, Command::NameSection, Command::AddNote],
    &[Command::SplitPart, Command::AddPart, Command::NamePart],
    &[Command::ImportAnnotations, Command::ExportAnnotations],
];
const MARKS_HEIGHT: f32 = 4.0 * (SECTIONS_HEIGHT + lane::GAP);
const LEVEL_HEIGHT: f32 = 28.0;
const TEMPO_HEIGHT: f32 = 96.0;

pub struct StudyView<'a> {
    pub explore: ExploreView<'a>,
    pub plot: &'a mut View,
}

pub fn study_ui(ui: &mut Ui, view: &mut StudyView, track: &Track) {
    let (mut room, explore) = (ui.max_rect(), &mut view.explore);
    explore::header_ui(
        &mut child(ui, "header", split_top(&mut room, 50.0, 4.0), Layout::top_down(Align::Min)),
        explore,
        track,
        false,
    );
    let structure = match explore.inspection.structure.read(track, &mut explore.inspection.grid, explore.work) {
        Ok(structure) => structure,
        Err(reason) => return message(ui, room, &reason),
    };
    explore.inspection.pane.frame([&structure; 2], *explore.matrix);
    explore.inspection.pane.turn_page(explore.transport.position_in(track));
    let height = 0.67 * room.height();
    lanes_ui(&mut card(ui, "lanes", split_top(&mut room, height, GAP)), view, track, &structure);
    let of_bars = |&plot: &View| if let Slot::Bars { units } = plot.slot() { Some((plot, units)) } else { None };
    let small: Vec<(View, &str)> = View::ALL.iter().filter_map(of_bars).collect();
    let width = (room.width() + GAP) / small.len() as f32 - GAP;
    for (plot, units) in small {
        let ui = &mut card(ui, plot, split_left(&mut room, width, GAP));
        plots::of_bars_ui(ui, &mut view.explore, &structure, plot, units);
    }
}

fn lanes_ui(ui: &mut Ui, view: &mut StudyView, track: &Track, structure: &Arc<Structure>) {
    toolbar_ui(ui, view, track, structure);
    let mut room = ui.available_rect_before_wrap();
    let height = room.height() - CONTROL_HEIGHT;
    let mut upper = split_top(&mut room, height, 0.0).with_max_x(room.right() - 4.0);
    explore::passage_ui(&mut child(ui, "footer", room, Layout::top_down(Align::Min)), &mut view.explore);

    let strips = split_top(&mut upper, LEVEL_HEIGHT + lane::GAP + MARKS_HEIGHT, 2.0);
    if *view.plot != View::TempoCurve && upper.height() > 2.4 * TEMPO_HEIGHT {
        let height = upper.height() - TEMPO_HEIGHT;
        plots::lane_ui(ui, &mut view.explore, track, structure, *view.plot, split_top(&mut upper, height, 2.0));
        plots::lane_ui(ui, &mut view.explore, track, structure, View::TempoCurve, upper);
    } else {
        plots::lane_ui(ui, &mut view.explore, track, structure, *view.plot, upper);
    }
    let mut strips = Rect::with_min_x(strips, strips.left() + LEFT_MARGIN);
    let (timeline, rect) =
        (&mut view.explore.timeline(track, structure), lane::split_named(ui, &mut strips, "Level", LEVEL_HEIGHT));
    let wave = timeline::level_ui(ui, timeline, rect);
    marks_ui(ui, timeline, &wave.canvas(ui), strips);
}

fn marks_ui(ui: &Ui, view: &mut TimelineView, axis: &Canvas, mut room: Rect) {
    let whole = room;
    let canvas = Canvas { rect: lane::split_named(ui, &mut room, "Beats", SECTIONS_HEIGHT), ..*axis };
    beats::beats_ui(&Marks { ui, view, canvas, snap: Snap::Off });
    [Tier::Section, Tier::Subsection]
        .into_iter()
        .for_each(|tier| timeline::sections_ui(ui, view, axis, &mut room, tier));
    let canvas = Canvas { rect: lane::split_named(ui, &mut room, "Notes", SECTIONS_HEIGHT), ..*axis };
    notes::notes_ui(&Marks { ui, view, canvas, snap: view.snap });
    if let Some(time_s) = view.position_s {
        paint_playhead(ui.painter(), whole, axis.x_of(time_s), axis.ink.text);
    }
}

fn toolbar_ui(ui: &mut Ui, view: &mut StudyView, track: &Track, structure: &Arc<Structure>) {
    let choices = |ui: &mut Ui, view: &mut StudyView| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let lanes: Vec<_> = View::those_in(Slot::Lane).map(|plot| (plot, plot.title())).collect();
        choice_menu(ui, heading, "Plot", view.plot, &lanes);
        choice_menu(ui, |text| faint(text), "Count in", &mut view.explore.matrix.measure, &MEASURES);
        choice_menu(ui, |text| faint(text), "Snapping", view.explore.snap, &SNAPS)
            .on_hover_text("For sections and notes. Unless it is off, taps and dragged beats go to the nearest onset");
    };
    split_bar(ui, view, choices, |ui, StudyView { explore, plot }| {
        ui.spacing_mut().item_spacing.x = 0.0;
        if icon_button(ui, Icon::Download, &format!("Export {}", plot.title())).clicked() {
            let strips = [Strip::Tempo, Strip::Level, Strip::Beats, Strip::Sections, Strip::Notes];
            let strips = &strips[usize::from(**plot == View::TempoCurve)..];
            explore.outbox.offer_export(explore.export(**plot, track, structure, strips));
        }
        buttons::icon(ui, explore.outbox, Command::Undo, Icon::Undo2);
        menu(ui, "Annotate".into(), "Annotations", |ui| buttons::menu_groups(ui, explore.outbox, &ANNOTATING));
        menu(ui, "Beats".into(), "Grid", |ui| buttons::menu_groups(ui, explore.outbox, &BEATS));
        zoom_out_button(ui, &mut explore.inspection.pane.zoom, "Whole track");
    });
}
