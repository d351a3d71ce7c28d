//! A selection of more than two: the distances within it, or its tracks as performances of one piece.

use egui::{Align2, Sense, Ui, vec2};
use lucide_icons::Icon;

use super::performances::{performances_ui, same_piece_ui};
use super::view::CompareView;
use crate::chart::paint_colour_bar;
use crate::inspect::{MOST_PERFORMANCES, Palette};
use crate::ui::action::Browse;
use crate::ui::export::Export;
use crate::ui::state::MOST_IN_MATRIX;
use crate::ui::widgets::{faint, figure_ui, heading, hint_ui, icon_button, message};
use crate::ui::widgets::{split_bar, zoom_out_button};

pub fn group_ui(ui: &mut Ui, view: &mut CompareView) {
    let tracks = view.selection.tracks();
    if !*view.aligns_performances {
        return distances_ui(ui, view);
    }
    let aligned = if tracks.len() > MOST_PERFORMANCES {
        Err(format!("Select at most {MOST_PERFORMANCES} performances"))
    } else {
        view.own_structure.read(&tracks[0], view.grids[0], view.work).and_then(|first| {
            let aligned = view.comparison.performances.align(tracks, &[first], view.matrix.measure, view.work);
            aligned.ok_or("Aligning".into())
        })
    };
    performances_ui(ui, view, aligned.as_deref().map_err(String::as_str), true);
}

fn distances_ui(ui: &mut Ui, view: &mut CompareView) {
    let (tracks, method) = (view.selection.tracks(), view.method);
    let tracks = &tracks[..tracks.len().min(MOST_IN_MATRIX)];
    let drawn =
        view.finder.ranker().map_or(Ok(None), |ranker| view.comparison.matrix(&ranker, method, tracks, view.balance));
    let title = |ui: &mut Ui, view: &mut CompareView| {
        ui.label(heading("Distance matrix"));
        let which = if view.selection.ids().len() > tracks.len() { "the first " } else { "" };
        let text = format!("{which}{} tracks by {} · click a cell to compare its pair", tracks.len(), method.title);
        hint_ui(ui, &text);
    };
    split_bar(ui, view, title, |ui, view| {
        same_piece_ui(ui, view);
        let Ok(Some(drawn)) = &drawn else { return };
        if icon_button(ui, Icon::Download, "Export Distance matrix").clicked() {
            view.outbox.offer_export(Export::of_figure(&drawn.figure));
        }
        zoom_out_button(ui, &mut view.comparison.group_zoom, "Whole matrix");
        ui.label(faint("near"));
        let (bar, _) = ui.allocate_exact_size(vec2(60.0, 8.0), Sense::hover());
        paint_colour_bar(ui.painter(), bar, Palette::default());
        ui.label(faint("far"));
    });
    let room = ui.available_rect_before_wrap();
    match drawn {
        Err(reason) => message(ui, room, &reason),
        Ok(None) => message(ui, room, "Comparing"),
        Ok(Some(drawn)) => {
            let square = Align2::CENTER_TOP
                .align_size_within_rect(room.size().min(vec2(room.height() + 120.0, room.width())), room);
            let zoom = &mut view.comparison.group_zoom;
            let Some(cell) = figure_ui(ui, square, &drawn.figure, drawn.texture.as_ref(), zoom, false) else { return };
            let [column, row] = cell.map(|place| tracks[((place - 0.5) as usize).min(tracks.len() - 1)].id);
            view.outbox.send(Browse::Select(if row == column { vec![row] } else { vec![row, column] }));
        }
    }
}
