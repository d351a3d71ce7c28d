//! The list when it is wide: a line for each track, under headings that sort it.

use egui::{Align, Align2, Layout, Rect, Role, Sense, Ui, vec2};

use super::view::LibraryView;
use crate::chart::{elided, regular};
use crate::library::Track;
use crate::ui::settings::{Column, Order};
use crate::ui::theme::{CONTROL_HEIGHT, SMALL_TEXT, TEXT, Theme};
use crate::ui::widgets::{Row, child, named, split_left};
use crate::units::clock;

pub const LINE_HEIGHT: f32 = 28.0;
pub const COLUMNS: [(Column, &str); 8] = [
    (Column::Title, "Title"),
    (Column::Artist, "Artist"),
    (Column::Album, "Album"),
    (Column::Length, "Length"),
    (Column::Tempo, "Tempo"),
    (Column::Metre, "Metre"),
    (Column::Swing, "Swing"),
    (Column::Labels, "Labels"),
];
const FIGURES_WIDTH: f32 = 52.0;
const GAP: f32 = 10.0;
/// What a row's margins and its number take, at the left and at the right.
const INSETS: [f32; 2] = [29.0, 7.0];
const LEAST_WIDTH_FOR_ALBUMS: f32 = 900.0;

/// Its share of what the figures leave. None for one of those.
fn share(column: Column) -> Option<f32> {
    match column {
        Column::Title => Some(3.0),
        Column::Artist | Column::Album | Column::Labels => Some(1.8),
        Column::Length | Column::Tempo | Column::Metre | Column::Swing => None,
    }
}

struct Cell {
    column: Column,
    name: &'static str,
    rect: Rect,
}

impl Cell {
    /// Figures end at the right.
    fn paint(&self, ui: &Ui, text: &str, size: f32, colour: egui::Color32) {
        let galley = elided(ui.painter(), text, regular(size), colour, self.rect.width() + GAP / 2.0);
        let side = if share(self.column).is_some() { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
        ui.painter().galley(side.align_size_within_rect(galley.size(), self.rect).min, galley, colour);
    }
}

fn cells(line: Rect) -> Vec<Cell> {
    let mut room = line.with_min_x(line.left() + INSETS[0]).with_max_x(line.right() - INSETS[1]);
    let shown =
        COLUMNS.into_iter().filter(|&(column, _)| column != Column::Album || line.width() >= LEAST_WIDTH_FOR_ALBUMS);
    let taken: f32 = shown.clone().map(|(column, _)| GAP + share(column).map_or(FIGURES_WIDTH, |_| 0.0)).sum();
    let unit = (room.width() - taken) / shown.clone().filter_map(|(column, _)| share(column)).sum::<f32>();
    let cell = |(column, name)| {
        let gap = if column == Column::Swing { 2.0 * GAP } else { GAP };
        Cell {
            column,
            name,
            rect: split_left(&mut room, share(column).map_or(FIGURES_WIDTH, |share| share * unit), gap),
        }
    };
    shown.map(cell).collect()
}

/// A second click turns the order round.
pub fn headings_ui(ui: &mut Ui, view: &mut LibraryView, can_sort: bool) {
    let (ink, (line, _)) =
        (&Theme::of(ui).ink, ui.allocate_exact_size(vec2(ui.available_width(), CONTROL_HEIGHT), Sense::hover()));
    ui.painter().hline(line.x_range(), line.bottom(), egui::Stroke::new(1.0, ink.grid));
    for cell in cells(line) {
        let is_chosen = can_sort && view.order.column == cell.column;
        let response = ui.interact(
            cell.rect,
            ui.scope_id().with(cell.name),
            if can_sort { Sense::click() } else { Sense::hover() },
        );
        let colour = if is_chosen || (can_sort && response.hovered()) { ink.text } else { ink.faint };
        let arrow = if !is_chosen {
            ""
        } else if view.order.is_descending {
            " ↓"
        } else {
            " ↑"
        };
        cell.paint(ui, &format!("{}{arrow}", cell.name), SMALL_TEXT + 0.5, colour);
        if named(response, Role::ColumnHeader, &format!("Column {}", cell.name)).clicked() {
            *view.order = Order { column: cell.column, is_descending: is_chosen && !view.order.is_descending };
        }
    }
}

pub fn fill_ui(ui: &Ui, view: &LibraryView, row: &Row, track: &Track) {
    let (ink, pulse) = (&Theme::of(ui).ink, view.work.pulses.of(track));
    for cell in cells(row.response.rect) {
        let text = match cell.column {
            Column::Title => Some(track.title().into()),
            Column::Artist => track.tags.artist.clone(),
            Column::Album => track.tags.album.clone(),
            Column::Length if !track.is_online => Some("Offline".into()),
            Column::Length => track.duration_s().map(clock),
            Column::Tempo => pulse.bpm_in_figures(),
            Column::Metre => pulse.metre.map(|metre| metre.to_string()),
            Column::Swing => {
                pulse.swing.map(|ratio| if pulse.is_swung() { format!("{ratio:.1}") } else { "straight".into() })
            }
            Column::Labels => {
                row.paint_labels(cell.rect, &view.work.labels, view.work.labels.of(track));
                None
            }
        };
        let is_strong = cell.column == Column::Title && track.is_online;
        if let Some(text) = &text {
            cell.paint(ui, text, TEXT - f32::from(!is_strong) / 2.0, if is_strong { ink.text } else { ink.faint });
        }
    }
}

/// For an entry with no track. Returns room for a button.
pub fn missing_ui(ui: &mut Ui, row: &Row, words: [&str; 2]) -> Ui {
    let (cells, colour) = (cells(row.response.rect), Theme::of(ui).ink.faint);
    cells.iter().zip(words).for_each(|(cell, text)| cell.paint(ui, text, TEXT - 0.5, colour));
    child(ui, row.response.id, cells[cells.len() - 1].rect, Layout::right_to_left(Align::Center))
}
