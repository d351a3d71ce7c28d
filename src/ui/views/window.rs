//! The window's layout, which lends each view its part of the state.

use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use super::browse::BrowseView;
use super::compare::CompareView;
use super::curves::CurvesView;
use super::dialogs::DialogView;
use super::explore::ExploreView;
use super::library::LibraryView;
use super::map::MapView;
use super::neighbours::NeighboursView;
use super::player::PlayerView;
use super::queue::QueueView;
use super::ranking::RankingView;
use super::study::StudyView;
use super::suggestions::SuggestionsView;
use super::top_bar::TopBarView;
use super::{
    browse, compare, dialogs, dragging, explore, library, map, neighbours, notices, player, queue, sides, study,
    suggestions, top_bar,
};
use crate::ui::settings::Tab;
use crate::ui::state::{MarkedList, OpenLibrary, SideList, State};
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::message;

fn ground(ui: &Ui) -> CentralPanel {
    CentralPanel::no_frame().frame(Frame::NONE.fill(Theme::of(ui).ground).inner_margin(GAP))
}

/// While no library is open.
pub fn blank_ui(ui: &mut Ui, words: &str) {
    ground(ui).show(ui, |ui| message(ui, ui.max_rect(), words));
}

pub fn window_ui(ui: &mut Ui, state: &mut State) {
    let theme = Theme::of(ui);
    let paper = |x, y| Frame::NONE.fill(theme.ink.paper).inner_margin(Margin::symmetric(x, y));
    Panel::top("top bar").frame(paper(14, 11)).resizable(false).show(ui, |ui| top_ui(ui, state));
    Panel::bottom("player").frame(paper(14, 9)).exact_size(60.0).resizable(false).show(ui, |ui| bottom_ui(ui, state));

    let (room, settings) = (ui.available_rect_before_wrap(), &state.settings);
    let [left_width, right_width] = sides::widths(room.width(), settings.side_widths);
    let side = |panel: Panel, width: f32| panel.frame(paper(8, 8)).resizable(false).exact_size(width);
    let has_matrix = matches!(settings.tab, Tab::Explore | Tab::Compare) && state.selection.first().is_some();
    let has_right = !(settings.folds_panels || (settings.matrix_fills_window && has_matrix));
    let (is_table, has_left) = (settings.tab == Tab::Table, has_right && settings.tab != Tab::Table);
    if has_left {
        side(Panel::left("library"), left_width).show(ui, |ui| left_ui(ui, state));
    }
    if has_right {
        side(Panel::right("neighbours"), right_width).show(ui, |ui| right_ui(ui, state));
    }
    match is_table {
        true => CentralPanel::no_frame().frame(paper(8, 8)).show(ui, |ui| left_ui(ui, state)),
        false => ground(ui).show(ui, |ui| centre_ui(ui, state)),
    };
    for side in (0..2).filter(|&side| [has_left, has_right][side]) {
        sides::edge_ui(ui, room, side, &mut state.settings.side_widths);
    }
    state.list.covers.fetch_missing();
    dragging::tray_ui(ui, &state.outbox, &state.keeping.work.playlists());
    overlays_ui(ui, state);
}

fn top_ui(ui: &mut Ui, State { library, keeping, outbox, list, settings, .. }: &mut State) {
    let (tab, preferences) = (
        &mut settings.tab,
        top_bar::Preferences {
            auditions_on_select: &mut settings.auditions_on_select,
            matches_loudness: &mut settings.matches_loudness,
            matches_beat: &mut settings.matches_beat,
            mixes_queue: &mut settings.mixes_queue,
            theme: &mut settings.theme,
        },
    );
    let (lost, folds_panels) = (&keeping.lost(), &mut settings.folds_panels);
    top_bar::top_bar_ui(ui, &mut TopBarView { library, lost, outbox, list, tab, folds_panels, preferences });
}

fn bottom_ui(
    ui: &mut Ui,
    State { selection, finder, transport, keeping, outbox, list, seek_bar, settings, side, .. }: &mut State,
) {
    let (manner, volume, speed) = (settings.manner(), &mut settings.volume, &mut settings.speed);
    let (labels, covers) = (&keeping.work.labels, &mut list.covers);
    player::player_ui(
        ui,
        &mut PlayerView {
            selection,
            finder,
            transport,
            outbox,
            manner,
            is_suggesting: side.is_suggesting(),
            labels,
            covers,
            waveform: seek_bar,
            volume,
            speed,
        },
    );
}

fn left_ui(ui: &mut Ui, State { library, keeping, selection, transport, outbox, list, settings, .. }: &mut State) {
    let (playing, order, grouping) = (transport.playing(), &mut settings.order, &mut settings.grouping);
    let is_table = settings.tab == Tab::Table;
    library::library_ui(
        ui,
        &mut LibraryView { library, work: &keeping.work, selection, playing, outbox, is_table, list, order, grouping },
    );
}

fn right_ui(
    ui: &mut Ui,
    State { library, keeping, selection, finder, transport, outbox, focus, side, suggestions, list, settings, .. }: &mut State,
) {
    let work = &keeping.work;
    match side.list {
        SideList::Queue => {
            let (has_keys, list, marks) = (*focus == MarkedList::Queue, &mut side.list, &mut side.queue);
            queue::queue_ui(ui, &mut QueueView { transport, work, selection, outbox, has_keys, list, marks });
        }
        SideList::Suggestions => {
            let (catalog, reveals_heard) = (&*library.snapshot.catalog, &mut side.reveals_partner);
            let view = &mut SuggestionsView { catalog, work, selection, suggestions, outbox, reveals_heard };
            suggestions::suggestions_ui(ui, view);
        }
        SideList::Neighbours => {
            let ranking = RankingView {
                snapshot: &library.snapshot,
                work,
                selection,
                search: &list.search,
                method: settings.method.0,
                outbox,
                balance: &mut settings.balance,
                lists_passages: &mut settings.lists_passages,
                folds_copies: &mut settings.folds_copies,
                has_caps: &mut settings.has_caps,
                restriction: &mut side.restriction,
            };
            let (list, reveals_partner) = (&mut side.list, &mut side.reveals_partner);
            let view = &mut NeighboursView {
                library,
                work,
                selection,
                finder,
                transport,
                outbox,
                ranking,
                list,
                reveals_partner,
            };
            neighbours::neighbours_ui(ui, view);
        }
    }
}

fn centre_ui(ui: &mut Ui, state: &mut State) {
    let State {
        library,
        keeping,
        selection,
        finder,
        transport,
        outbox,
        list,
        inspection,
        comparison,
        map,
        families,
        facets,
        drawing,
        settings,
        ..
    } = state;
    let (work, pulses) = (&keeping.work, &keeping.work.pulses);
    if settings.tab == Tab::Browse {
        let selected_grid = selection.first().and_then(|track| inspection.grid.read(track, work));
        let view = &mut BrowseView {
            library,
            pulses,
            selected_grid,
            finder,
            transport,
            outbox,
            list,
            families,
            facets,
            drawing,
        };
        return browse::browse_ui(ui, view);
    }
    let Some(track) = selection.first() else { return message(ui, ui.max_rect(), nothing_selected(library)) };
    let (matrix, aligns_tempo, balance) = (&mut settings.matrix, &mut settings.aligns_tempo, settings.balance);
    let is_full = settings.matrix_fills_window;
    match settings.tab {
        tab @ (Tab::Explore | Tab::Study) => {
            let curves = &mut settings.explore_curves;
            let mut explore = ExploreView {
                selection,
                work,
                finder,
                transport,
                outbox,
                inspection,
                matrix,
                curves,
                aligns_tempo,
                snap: &mut settings.snap,
                is_full,
            };
            if tab == Tab::Explore {
                return explore::explore_ui(ui, &mut explore, track);
            }
            study::study_ui(ui, &mut StudyView { explore, plot: &mut settings.study_plot }, track);
        }
        Tab::Compare => {
            let view = &mut CompareView {
                library,
                work,
                selection,
                finder,
                transport,
                method: settings.method.0,
                balance,
                outbox,
                comparison,
                own_structure: &mut inspection.structure,
                grids: [&mut inspection.grid, &mut inspection.partner_grid],
                matrix,
                curves: &mut settings.compare_curves,
                aligns_tempo,
                aligns_performances: &mut settings.aligns_performances,
                is_full,
            };
            compare::compare_ui(ui, view, track);
        }
        Tab::Browse | Tab::Table => {}
        Tab::Map => {
            let (playing, filter, colouring) = (transport.playing(), &list.filter, &mut settings.colouring);
            map::map_ui(
                ui,
                &mut MapView {
                    library,
                    work,
                    selection,
                    finder,
                    playing,
                    filter,
                    balance,
                    outbox,
                    map,
                    families,
                    colouring,
                },
            );
        }
    }
}

fn overlays_ui(
    ui: &Ui,
    State { library, keeping, outbox, inspection, comparison, dialog, notices, side, settings, .. }: &mut State,
) {
    if let Some(dialog) = dialog {
        let is_comparing = settings.tab == Tab::Compare;
        let (curves, views) = match is_comparing {
            true => (&mut comparison.curves, &mut settings.compare_curves),
            false => (&mut inspection.curves, &mut settings.explore_curves),
        };
        let curves = CurvesView { is_comparing, outbox, curves, views };
        dialogs::dialog_ui(ui, DialogView { library, keeping, outbox, dialog, curves });
    }
    notices::notices_ui(ui, outbox, notices, side.is_suggesting());
}

fn nothing_selected(library: &OpenLibrary) -> &'static str {
    match &*library.snapshot {
        snapshot if !snapshot.is_loaded => "Opening the library",
        _ if library.is_demo => "Rendering the demo library, which takes a few seconds",
        _ if library.progress.is_busy() => "The first tracks are being analysed",
        snapshot if snapshot.catalog.tracks().is_empty() => {
            "There is no music here yet. Drop a folder on the window, or choose Add folder."
        }
        _ => "Select a track in the library to see it and its neighbours",
    }
}
