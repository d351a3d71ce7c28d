//! The tempo and the loudness of several performances, over the bars of the first.

use egui::{Align, Button, Label, Layout, Rect, RichText, Stroke, Ui, vec2};
use lucide_icons::Icon;

use super::view::CompareView;
use crate::chart::{Canvas, drawable, regular, shortened};
use crate::inspect::{self, Figure, Line, Performances, Role, View};
use crate::ui::command::Command;
use crate::ui::export::Export;
use crate::ui::state::Aligned;
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::views::buttons;
use crate::ui::views::lane::{self, Lane, paint_units};
use crate::ui::views::timeline::SECTIONS_HEIGHT;
use crate::ui::widgets::{
    Axes, Plotted, faint, heading, hint_ui, icon_button, message, named, paint_playhead, read_out,
};
use crate::ui::widgets::{split_bar, split_top, zoom_out_button};
use crate::ui::zoom::Limits;

const LEAST_BARS: f64 = 4.0;
const LEFT_MARGIN: f32 = 34.0;
const LONGEST_NAME: f32 = 240.0;

/// The one that is playing, and where.
#[derive(Clone, Copy)]
struct Heard {
    performance: usize,
    time_s: f64,
}

pub fn same_piece_ui(ui: &mut Ui, view: &mut CompareView) {
    ui.checkbox(view.aligns_performances, "Same piece")
        .on_hover_text("Aligns them by their harmony, as performances of one piece");
}

pub fn performances_ui(ui: &mut Ui, view: &mut CompareView, aligned: Result<&Aligned, &str>, is_group: bool) {
    let curves = aligned.ok().filter(|aligned| !aligned.others.is_empty()).and_then(|aligned| aligned.curves.as_ref());
    let title = |ui: &mut Ui, _: &mut CompareView| {
        ui.spacing_mut().item_spacing.x = 8.0;
        ui.add(Label::new(heading(View::Performances.title())).truncate()).on_hover_text(View::Performances.about());
        hint_ui(ui, "by bar · click a curve to hear it");
    };
    split_bar(ui, view, title, |ui, view| {
        if is_group {
            same_piece_ui(ui, view);
        }
        ui.spacing_mut().item_spacing.x = 0.0;
        let zoom = &mut view.comparison.performances.bars_zoom;
        if let Some(curves) = curves.filter(|_| icon_button(ui, Icon::Download, "Export Performances").clicked()) {
            let mut figure = curves.figure(zoom.spans()[0].clone());
            figure.lanes.extend(aligned.iter().flat_map(|aligned| aligned.sections(&figure.x.span, view.work)));
            view.outbox.offer_export(Export::of_figure(&figure));
        }
        buttons::icon(ui, view.outbox, Command::SwitchPerformance, Icon::ArrowLeftRight);
        zoom_out_button(ui, zoom, "All bars");
        ui.add_space(4.0);
        ui.scope(|ui| buttons::plain(ui, view.outbox, Command::CarryOver)).response.on_hover_text(
            "Gives the others your beats, bars, sections and notes of the first, each at the same place in the music",
        );
    });
    let aligned = match aligned {
        Ok(aligned) => aligned,
        Err(reason) => return message(ui, ui.available_rect_before_wrap(), reason),
    };
    let Some(curves) = curves else {
        let reason = match aligned.others.is_empty() {
            true if aligned.is_finished => aligned.left_out.join(". "),
            true => "Aligning".into(),
            false => "The first has no bars. Tap its downbeats in Study, or put another first.".into(),
        };
        return message(ui, ui.available_rect_before_wrap(), &drawable(&reason));
    };
    let position = |(performance, track)| Some(Heard { performance, time_s: view.transport.position_in(track)? });
    let heard = aligned.tracks().enumerate().find_map(position);
    let lit = legend_ui(ui, view, aligned, curves, heard).or(heard.map(|heard| heard.performance));
    let zoom = &mut view.comparison.performances.bars_zoom;
    zoom.set_limits(Limits { whole: [curves.whole(), 0.0..1.0], least_lengths: [LEAST_BARS, 1.0], keeps_shape: false });
    let (tempo, mut room) = (curves.curves(zoom.spans()[0].clone()), ui.available_rect_before_wrap());
    let sections = aligned.sections(&tempo.x.span, view.work);
    let mut above = split_top(&mut room, sections.len() as f32 * (SECTIONS_HEIGHT + lane::GAP), 2.0);
    let (chart, height) = (Chart { aligned, curves, heard, lit }, 0.58 * room.height());
    let plotted = chart.ui(ui, view, &tempo, split_top(&mut room, height, 2.0));
    if let [inspect::Lane::Plot(loudness)] = &tempo.lanes[..] {
        chart.ui(ui, view, loudness, room);
    }
    for lane in sections {
        let inspect::Lane::Bands { bands, .. } = lane else { continue };
        let rect = Rect::from_x_y_ranges(
            plotted.response.rect.x_range(),
            split_top(&mut above, SECTIONS_HEIGHT, lane::GAP).y_range(),
        );
        bands.iter().for_each(|band| Canvas { rect, ..plotted.canvas(ui) }.paint_band(band, false));
    }
}

/// A click goes over to that performance. Returns the one that is pointed at.
fn legend_ui(
    ui: &mut Ui,
    view: &CompareView,
    aligned: &Aligned,
    curves: &Performances,
    heard: Option<Heard>,
) -> Option<usize> {
    let (ink, mut pointed) = (&Theme::of(ui).ink, None);
    let layout = Layout::left_to_right(Align::Min).with_main_wrap(true);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 0.0), layout, |ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().button_padding) = (vec2(2.0, 1.0), vec2(6.0, 2.0));
        ui.spacing_mut().interact_size.y = 18.0;
        for (place, (track, name)) in aligned.tracks().zip(curves.names()).enumerate() {
            let name = shortened(ui.painter(), name, regular(SMALL_TEXT), LONGEST_NAME);
            let dot = RichText::new("●").size(SMALL_TEXT).color(ink.of(Role::nth(place)));
            let is_heard = heard.is_some_and(|heard| heard.performance == place);
            let button = Button::new((dot, RichText::new(name).size(SMALL_TEXT))).frame_when_inactive(is_heard);
            let response = named(ui.add(button), egui::Role::Button, &format!("Hear {}", track.credit()));
            pointed = pointed.or(response.hovered().then_some(place));
            if response.clicked() {
                let same_s = heard.and_then(|heard| aligned.across_s(heard.performance, heard.time_s, place));
                view.outbox.play_from(track, same_s.unwrap_or(0.0));
            }
        }
    });
    let waiting = (!aligned.is_finished).then(|| "Aligning the others".to_owned());
    for remark in aligned.left_out.iter().chain(&waiting) {
        ui.add(Label::new(faint(remark)).truncate());
    }
    pointed
}

struct Chart<'a> {
    aligned: &'a Aligned,
    curves: &'a Performances,
    heard: Option<Heard>,
    /// Drawn over the others.
    lit: Option<usize>,
}

impl Chart<'_> {
    fn ui(&self, ui: &mut Ui, view: &mut CompareView, figure: &Figure, rect: Rect) -> Plotted {
        let axes = Axes::Ticks { left_margin: LEFT_MARGIN, has_grid: true };
        let lane = Lane { name: &figure.y.label, y: figure.y.clone(), axes, pans: true };
        let zoom = &mut view.comparison.performances.bars_zoom;
        let plotted = lane.show_along(ui, zoom, &figure.x, rect, |contents| contents.lines(&figure.lines));
        let canvas = plotted.canvas(ui);
        let pointed = plotted.pointed().and_then(|[place, value]| {
            let at_bar = |line: &Line| line.nearest(place).filter(|[_, y]| !y.is_nan());
            let all =
                figure.lines.iter().enumerate().filter_map(|(performance, line)| Some((performance, at_bar(line)?)));
            all.min_by(|(_, [_, a]), (_, [_, b])| (a - value).abs().total_cmp(&(b - value).abs()))
        });
        if let Some(lit) = pointed.map(|(performance, _)| performance).or(self.lit).filter(|_| figure.lines.len() > 2) {
            canvas.painter.rect_filled(canvas.rect, 0.0, canvas.ink.paper.gamma_multiply(0.45));
            canvas.paint_line(&figure.lines[lit], true);
        }
        paint_units(&canvas, &figure.y.label);
        if let Some(Heard { performance, time_s }) = self.heard
            && let Some(place) = self.curves.place(performance, time_s)
        {
            paint_playhead(canvas.painter, canvas.rect, canvas.screen_x(place), canvas.ink.of(Role::nth(performance)));
        }
        let Some((performance, point @ [bar, value])) = pointed else { return plotted };
        let line = &figure.lines[performance];
        canvas.clipped().circle(
            canvas.to_screen(point),
            3.5,
            canvas.ink.of(line.role),
            Stroke::new(1.5, canvas.ink.paper),
        );
        read_out(&plotted.response, &format!("{}\nbar {bar}\n{}: {value:.1}", line.name, figure.y.label));
        let start = self.aligned.tracks().nth(performance).zip(self.curves.time_s(performance, bar - 0.5));
        if let Some((track, start_s)) = start.filter(|_| plotted.response.clicked()) {
            view.outbox.play_from(track, start_s);
        }
        plotted
    }
}
