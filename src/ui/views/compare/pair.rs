//! Two tracks side by side.

use std::sync::Arc;

use egui::{Align, Layout, RichText, Ui};
use lucide_icons::Icon;

use super::group::group_ui;
use super::performances::{performances_ui, same_piece_ui};
use super::standings::standings_ui;
use super::view::CompareView;
use crate::chart::{drawable, strong};
use crate::inspect::{Findings, Strip, View};
use crate::library::{Track, TrackId};
use crate::ui::action::Browse;
use crate::ui::export::{Export, Shown};
use crate::ui::state::{Aligned, Compared, Comparison};
use crate::ui::theme::{CONTROL_HEIGHT, GAP, Theme};
use crate::ui::views::curves::{self, CurvesView};
use crate::ui::views::matrix::{self, MatrixView};
use crate::ui::views::{matrix_header, picker};
use crate::ui::widgets::{card, child, figure_ui, heading, hint_ui, icon_button, message};
use crate::ui::widgets::{split_bar, split_left, split_top, zoom_out_button};

pub fn compare_ui(ui: &mut Ui, view: &mut CompareView, own: &Track) {
    if view.selection.ids().len() > 2 && view.selection.partner_id().is_none() {
        return group_ui(&mut card(ui, "group", ui.max_rect()), view);
    }
    let nearest = || {
        let row = view.finder.neighbours()?.rows.first()?.clone();
        let track = view.selection.find(&view.library.snapshot.catalog, row.track)?;
        Some(Compared::new(track, row.part().map(|part| &part.span_s)))
    };
    let other = view.selection.partner().map(|other| Compared::new(other, view.selection.partner_s())).or_else(nearest);
    let (own, other) = (&Compared::new(own, view.selection.groove_s.as_ref()), other.as_ref());
    let mut room = ui.max_rect();
    let mut header = child(ui, "header", split_top(&mut room, 54.0, 4.0), Layout::top_down(Align::Min));
    pickers_ui(&mut header, view, own, other);
    let Some(other) = other else {
        return message(ui, room, "Choose a second track above, or Ctrl-click several in the library");
    };
    if view.is_full {
        similarity_ui(&mut card(ui, "cross", matrix::square_card(room, CONTROL_HEIGHT)), view, [own, other]);
        return;
    }
    let (share, lower_height) = if *view.aligns_performances { (0.45, 190.0) } else { (0.6, 345.0) };
    let width = (share * room.width()).min(room.height()).max(300.0);
    let mut left = split_left(&mut room, width, GAP);
    let height = (left.height() - lower_height).min(width + 40.0).max(0.5 * left.height()).max(270.0);
    let aligned = similarity_ui(&mut card(ui, "cross", split_top(&mut left, height, GAP)), view, [own, other]);
    let lower = &mut card(ui, "standings", left);
    if *view.aligns_performances {
        relative_tempo_ui(lower, view, aligned.as_deref());
        return performances_ui(&mut card(ui, "performances", room), view, aligned.as_deref().ok_or("Aligning"), false);
    }
    let (snapshot, is_busy) = (&view.library.snapshot, view.library.progress.is_busy());
    let verdicts = view.comparison.verdicts(snapshot, [own.clone(), other.clone()], &view.work.pulses, is_busy);
    standings_ui(lower, verdicts.as_deref());

    let (ratio, curves) = (tempo_ratio(view, own, other).filter(|_| *view.aligns_tempo), &mut view.comparison.curves);
    curves.want(own, Some(other), ratio, *view.curves, view.work);
    curves::column_ui(
        ui,
        &mut CurvesView { is_comparing: true, outbox: view.outbox, curves, views: view.curves },
        room,
    );
}

fn tempo_ratio(view: &CompareView, own: &Compared, other: &Compared) -> Option<f32> {
    view.finder.tempo_ratio(&own.track, &other.track, other.passage_s.as_ref(), &view.work.pulses)
}

fn picker_ui(ui: &mut Ui, view: &mut CompareView, name: &str, title: RichText) -> Option<TrackId> {
    let search = &mut view.comparison.search;
    picker::picker_ui(ui, &view.library.snapshot, view.work, search, name, title).map(|track| track.id)
}

fn pickers_ui(ui: &mut Ui, view: &mut CompareView, own: &Compared, other: Option<&Compared>) {
    let ink = &Theme::of(ui).ink;
    let title = |text: String, colour| RichText::new(drawable(&text)).font(strong(16.0)).color(colour);
    let as_partner = |Compared { track, passage_s }: &Compared| Browse::Partner(track.id, passage_s.clone());
    ui.spacing_mut().item_spacing.y = 1.0;
    let first = |ui: &mut Ui, view: &mut CompareView| {
        if let Some(picked) = picker_ui(ui, view, "First track", title(own.credit(), ink.own)) {
            view.outbox.send(Browse::Explore(picked));
            if let Some(other) = other {
                view.outbox.send(as_partner(other));
            }
        }
    };
    split_bar(ui, view, first, |ui, view| {
        if let Some(other) = other.filter(|_| icon_button(ui, Icon::ArrowUpDown, "Swap the two").clicked()) {
            view.outbox.send(Browse::Explore(other.track.id));
            if let Some(span_s) = &other.passage_s {
                view.outbox.send(Browse::Groove(span_s.clone()));
            }
            view.outbox.send(as_partner(own));
        }
        if other.is_some() {
            same_piece_ui(ui, view);
        }
    });
    let second = |ui: &mut Ui, view: &mut CompareView| {
        let text = other.map_or("Choose a second track".into(), Compared::credit);
        let picked = picker_ui(ui, view, "Second track", title(text, ink.other));
        if let Some(picked) = picked {
            view.outbox.send(Browse::Partner(picked, None));
        }
    };
    split_bar(ui, view, second, |ui, view| {
        if !*view.aligns_performances && other.is_some_and(|other| tempo_ratio(view, own, other).is_some()) {
            curves::alignment_ui(ui, view.aligns_tempo);
        }
    });
}

fn relative_tempo_ui(ui: &mut Ui, view: &mut CompareView, aligned: Option<&Aligned>) {
    let (outbox, zoom) = (view.outbox, &mut view.comparison.performances.zoom);
    let tempo = aligned.and_then(|aligned| aligned.pair.as_ref()).map(|pair| &pair.tempo);
    let title = |ui: &mut Ui, _: &mut _| {
        ui.spacing_mut().item_spacing.x = 8.0;
        ui.label(heading(View::RelativeTempo.title())).on_hover_text(View::RelativeTempo.about());
        hint_ui(ui, "% of the first");
    };
    split_bar(ui, zoom, title, |ui, zoom| {
        let Some(tempo) = tempo else { return };
        ui.spacing_mut().item_spacing.x = 0.0;
        if icon_button(ui, Icon::Download, "Export Relative tempo").clicked() {
            outbox.offer_export(Export::of_figure(tempo));
        }
        zoom_out_button(ui, zoom, "Whole plot");
    });
    let room = ui.available_rect_before_wrap();
    let Some((Aligned { first, .. }, tempo)) = aligned.zip(tempo) else {
        let is_finished = aligned.is_some_and(|aligned| aligned.is_finished);
        return message(ui, room, if is_finished { "The two cannot be aligned" } else { "Aligning" });
    };
    if let Some([place, _]) = figure_ui(ui, room, tempo, None, zoom, false) {
        outbox.play_from(first, tempo.x.time_s(place));
    }
}

/// Returns their alignment, once that is wanted and ready.
fn similarity_ui(ui: &mut Ui, view: &mut CompareView, pair: [&Compared; 2]) -> Option<Arc<Aligned>> {
    let tracks = pair.map(|compared| &compared.track);
    let (own, other) = (
        view.own_structure.read(tracks[0], view.grids[0], view.work),
        view.comparison.other.read(tracks[1], view.grids[1], view.work),
    );
    let both = own.and_then(|own| Ok([own, other?]));
    let Comparison { pane, performances, .. } = view.comparison;
    let (settings, transport, outbox) = (*view.matrix, view.transport, view.outbox);
    let annotations = &view.work.own(tracks[0]).annotations;
    let aligned = both
        .as_ref()
        .ok()
        .filter(|_| *view.aligns_performances)
        .and_then(|both| performances.align(&tracks.map(Track::clone), both, settings.measure, view.work));
    let path = aligned
        .as_ref()
        .and_then(|aligned| aligned.pair.as_ref())
        .map(|pair| &pair.path)
        .filter(|_| !settings.is_time_lag);
    matrix_header::header_ui(ui, outbox, view.matrix, View::CrossSimilarity, view.is_full, |ui| {
        if let Some(both) = both.as_ref().ok().filter(|_| ui.button("Matrix…").clicked()) {
            let shown = Shown::new(View::CrossSimilarity, &both[0], settings, pane.zoom.spans());
            let findings = Findings { annotations: annotations.clone(), ..Findings::default() };
            let (other, aligns) = (Some(both[1].clone()), path.is_some());
            outbox.offer_export(Export::of_shown(Shown {
                other,
                aligns,
                ..shown.with_lanes(&[Strip::Sections], findings)
            }));
        }
    });
    let mut room = ui.available_rect_before_wrap();
    match both {
        Err(reason) => message(ui, room, &reason),
        Ok(both) => {
            let height = room.height() - CONTROL_HEIGHT;
            pane.open_at(both.each_ref(), settings, pair.map(|compared| compared.passage_s.clone()));
            let matrix =
                &mut MatrixView { tracks, structures: both.each_ref(), settings, path, transport, outbox, pane };
            let rect = matrix::matrix_ui(ui, matrix, split_top(&mut room, height, 0.0), None);
            // The axes wear their tracks' colours.
            let ink = &Theme::of(ui).ink;
            ui.painter().hline(rect.x_range(), rect.bottom() + 1.0, egui::Stroke::new(2.0, ink.own));
            ui.painter().vline(rect.left() - 1.0, rect.y_range(), egui::Stroke::new(2.0, ink.other));
            matrix::footer_ui(&mut child(ui, "footer", room, Layout::top_down(Align::Min)), matrix);
        }
    }
    aligned
}
