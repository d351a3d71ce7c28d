//! The Study view's layout and its toolbar.

use std::sync::Arc;

use egui::{Align, Layout, Rect, Ui};
use lucide_icons::Icon;

use super::{marks, plots};
use crate::inspect::{Slot, Structure, View};
use crate::library::Track;
use crate::ui::command::Command;
use crate::ui::export::Export;
use crate::ui::settings::Snap;
use crate::ui::theme::{CONTROL_HEIGHT, GAP};
use crate::ui::views::explore::{self, ExploreView};
use crate::ui::views::matrix::LEFT_MARGIN;
use crate::ui::views::matrix_header::MEASURES;
use crate::ui::views::{buttons, lane, timeline};
use crate::ui::widgets::{
    card, child, choice_menu, command_menu, faint, heading, menu, message, split_bar, split_left, split_top,
    zoom_out_button,
};

const SNAPS: [(Snap, &str); 3] =
    [(Snap::Bars, "Snap to bars"), (Snap::Beats, "Snap to beats"), (Snap::Off, "No snapping")];
const ANNOTATING: [Command; 7] = [
    Command::SplitSection,
    Command::AddSection,
    Command::AdoptSections,
    Command::AddNote,
    Command::ForgetBeats,
    Command::ImportAnnotations,
    Command::ExportAnnotations,
];
const LEVEL_HEIGHT: f32 = 28.0;
const TEMPO_HEIGHT: f32 = 96.0;

pub struct StudyView<'a> {
    pub explore: ExploreView<'a>,
    pub plot: &'a mut View,
    pub snap: &'a mut Snap,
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
    toolbar_ui(ui, view, structure);
    let mut room = ui.available_rect_before_wrap();
    let height = room.height() - CONTROL_HEIGHT;
    let mut upper = split_top(&mut room, height, 0.0).with_max_x(room.right() - 4.0);
    explore::passage_ui(&mut child(ui, "footer", room, Layout::top_down(Align::Min)), &mut view.explore);

    let strips = split_top(&mut upper, LEVEL_HEIGHT + lane::GAP + marks::HEIGHT, 2.0);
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
    marks::marks_ui(ui, timeline, &wave.canvas(ui), strips, *view.snap);
}

fn toolbar_ui(ui: &mut Ui, view: &mut StudyView, structure: &Arc<Structure>) {
    let choices = |ui: &mut Ui, view: &mut StudyView| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let lanes: Vec<_> = View::those_in(Slot::Lane).map(|plot| (plot, plot.title())).collect();
        choice_menu(ui, heading, "Plot", view.plot, &lanes);
        choice_menu(ui, |text| faint(text), "Count in", &mut view.explore.matrix.measure, &MEASURES);
        choice_menu(ui, |text| faint(text), "Snapping", view.snap, &SNAPS);
    };
    split_bar(ui, view, choices, |ui, StudyView { explore, .. }| {
        ui.spacing_mut().item_spacing.x = 0.0;
        command_menu(ui, Icon::Download, "Export a plot", |ui| {
            for plot in View::those_in(Slot::Lane) {
                let drawn = plots::of_shown(explore, structure, plot).ok();
                let is_clicked =
                    ui.add_enabled(drawn.is_some(), egui::Button::new(format!("{}…", plot.title()))).clicked();
                drawn
                    .filter(|_| is_clicked)
                    .iter()
                    .for_each(|drawn| explore.outbox.offer_export(Export::of_figure(&drawn.figure)));
            }
        });
        buttons::icon(ui, explore.outbox, Command::Undo, Icon::Undo2);
        menu(ui, "Annotate".into(), "Annotations", |ui| buttons::menu_items(ui, explore.outbox, &ANNOTATING));
        zoom_out_button(ui, &mut explore.inspection.pane.zoom, "Whole track");
    });
}
