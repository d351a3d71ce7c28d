//! One file for each part of the window.

mod actions;
mod compare;
mod curves;
mod dialogs;
mod explore;
mod library;
mod map;
mod matrix;
mod neighbours;
mod notices;
mod player;
mod queue;
mod tempo;
mod timeline;
mod top_bar;

use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use super::settings::Tab;
use super::state::{SideList, State};
use super::theme::{GAP, Theme};
use super::widgets::{message, tabs};

const LEAST_SIDE_WIDTH: f32 = 220.0;
const LEAST_CENTRE_WIDTH: f32 = 540.0;

pub fn window_ui(ui: &mut Ui, state: &mut State) {
    let theme = Theme::of(ui);
    let paper = |x, y| Frame::NONE.fill(theme.ink.paper).inner_margin(Margin::symmetric(x, y));
    Panel::top("top bar").frame(paper(14, 11)).resizable(false).show(ui, |ui| top_bar::top_bar_ui(ui, state));
    Panel::bottom("player")
        .frame(paper(14, 9))
        .exact_size(60.0)
        .resizable(false)
        .show(ui, |ui| player::player_ui(ui, state));

    let width = ui.available_width();
    let side = |panel: Panel| {
        let widest = ((width - LEAST_CENTRE_WIDTH) / 2.0).max(LEAST_SIDE_WIDTH);
        panel.frame(paper(8, 8)).default_size((0.205 * width).min(400.0)).size_range(LEAST_SIDE_WIDTH..=widest)
    };
    side(Panel::left("library")).show(ui, |ui| library::library_ui(ui, state));
    side(Panel::right("neighbours")).show(ui, |ui| match state.side_list {
        SideList::Neighbours => neighbours::neighbours_ui(ui, state),
        SideList::Queue => queue::queue_ui(ui, state),
    });
    CentralPanel::no_frame().frame(Frame::NONE.fill(theme.ground).inner_margin(GAP)).show(ui, |ui| {
        match (state.selected().cloned(), state.settings.tab) {
            (None, _) => message(ui, ui.max_rect(), nothing_selected(state)),
            (Some(track), Tab::Explore) => explore::explore_ui(ui, state, &track),
            (Some(track), Tab::Compare) => compare::compare_ui(ui, state, &track),
            (Some(_), Tab::Map) => map::map_ui(ui, state),
        }
    });
    dialogs::dialog_ui(ui, state);
    notices::notices_ui(ui, state);
}

fn nothing_selected(state: &State) -> &'static str {
    match &*state.library.snapshot {
        snapshot if !snapshot.is_loaded => "Opening the library",
        _ if state.is_demo => "Rendering the demo library, which takes a few seconds",
        _ if state.library.progress.is_busy() => "The first tracks are being analysed",
        snapshot if snapshot.catalog.tracks().is_empty() => {
            "There is no music here yet. Drop a folder on the window, or choose Add folder."
        }
        _ => "Select a track in the library to see it and its neighbours",
    }
}

fn side_tabs_ui(ui: &mut Ui, state: &mut State) {
    ui.spacing_mut().button_padding.x = 7.0;
    tabs(ui, &mut state.side_list, &[(SideList::Neighbours, "Neighbours"), (SideList::Queue, "Queue")]);
}
