//! The three plots of features, each of which can be changed, zoomed, enlarged and exported.

use egui::{Button, Rect, RichText, Ui, vec2};
use lucide_icons::Icon;

use crate::chart::{elided, paint_colour_bar, regular};
use crate::inspect::{Figure, Image, Role, Slot, View};
use crate::ui::action::Show;
use crate::ui::dialog::Dialog;
use crate::ui::export::Export;
use crate::ui::outbox::Outbox;
use crate::ui::state::Curves;
use crate::ui::theme::{GAP, SMALL_TEXT, Theme};
use crate::ui::widgets::{
    card, faint, figure_ui, heading, icon_button, menu, menu_choice, message, named, split_bar, split_top,
    zoom_out_button,
};

const CAPTION_HEIGHT: f32 = 15.0;
const CAPTION_SIZE: f32 = SMALL_TEXT - 1.0;
const LEAST_HEIGHT: f32 = 160.0;
const STEERING: &str = "Scroll to zoom, drag to pan, right-drag to zoom to a box, double-click to see it all";

pub struct CurvesView<'a> {
    pub is_comparing: bool,
    pub outbox: &'a Outbox,
    pub curves: &'a mut Curves,
    pub views: &'a mut [View; 3],
}

pub fn alignment_ui(ui: &mut Ui, aligns_tempo: &mut bool) {
    let about = "Stretches the teal curves to the selected track's tempo, so that only their shapes differ";
    let button = Button::new(RichText::new("Align tempo").size(SMALL_TEXT + 0.5)).selected(*aligns_tempo).small();
    *aligns_tempo ^= ui.add(button.min_size(vec2(0.0, 21.0))).on_hover_text(about).clicked();
}

/// A short window has room for only the first two.
pub fn column_ui(ui: &mut Ui, view: &mut CurvesView, mut room: Rect) {
    let count = (((room.height() + GAP) / (LEAST_HEIGHT + GAP)) as usize).clamp(2, view.views.len());
    let height = (room.height() + GAP) / count as f32 - GAP;
    for slot in 0..count {
        slot_ui(&mut card(ui, ("curve", slot), split_top(&mut room, height, GAP)), view, slot, false);
    }
}

pub fn slot_ui(ui: &mut Ui, view: &mut CurvesView, slot: usize, is_enlarged: bool) {
    let (outcome, kind) = (view.curves.get(slot), view.views[slot]);
    let figure = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok()).map(|drawn| &drawn.figure);
    let about = format!("{} ({})", kind.about(), kind.source());
    let chooser = |ui: &mut Ui, view: &mut CurvesView| {
        let choices = |ui: &mut Ui| {
            let is_comparing = view.is_comparing;
            for choice in
                View::those_in(Slot::Curves).chain(View::those_in(Slot::PairOfCurves).filter(|_| is_comparing))
            {
                if menu_choice(ui, choice == kind, choice.title()).on_hover_text(choice.about()).clicked() {
                    view.views[slot] = choice;
                }
            }
        };
        ui.add_space(-4.0);
        menu(ui, heading(kind.title()), "Plot", choices).on_hover_text(format!("{about}\n{STEERING}"));
    };
    split_bar(ui, view, chooser, |ui, view| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let (icon, verb) = if is_enlarged { (Icon::X, "Close") } else { (Icon::Maximize2, "Enlarge") };
        if icon_button(ui, icon, &format!("{verb} {}", kind.title())).clicked() {
            view.outbox.send(if is_enlarged { Show::NoDialog } else { Show::Dialog(Dialog::Enlarged { slot }) });
        }
        zoom_out_button(ui, &mut view.curves.zooms[slot], &format!("Whole {}", kind.title()));
        if let Some(figure) = figure.filter(|_| is_enlarged || ui.available_width() > 170.0)
            && icon_button(ui, Icon::Download, &format!("Export {}", kind.title())).clicked()
        {
            view.outbox.offer_export(Export::of_figure(figure));
        }
    });
    if is_enlarged {
        ui.label(faint(about));
        ui.label(faint(STEERING));
        if let Some(image) = figure.and_then(|figure| figure.image.as_ref()) {
            colours_ui(ui, image);
        }
    }
    let mut room = ui.available_rect_before_wrap();
    room.min.y -= 4.0;
    match &outcome {
        None => message(ui, room, "Analysing"),
        Some(Err(reason)) => message(ui, room, &format!("Cannot be drawn: {reason}")),
        Some(Ok(drawn)) => {
            let figure = &drawn.figure;
            if !is_enlarged && figure.image.is_none() && figure.lines.iter().any(|line| line.role == Role::Other) {
                let legend = room.with_min_y(room.bottom() - CAPTION_HEIGHT + 2.0);
                room.max.y = legend.top();
                tracks_legend_ui(ui, legend, figure);
            }
            units_ui(ui, &mut room, figure);
            let has_legend = is_enlarged && figure.lines.len() > 1;
            figure_ui(ui, room, figure, drawn.texture.as_ref(), &mut view.curves.zooms[slot], has_legend);
        }
    }
}

fn colours_ui(ui: &mut Ui, image: &Image) {
    ui.horizontal(|ui| {
        ui.label(faint(format!("{}: least", image.label)));
        let (rect, _) = ui.allocate_exact_size(vec2(120.0, 8.0), egui::Sense::hover());
        paint_colour_bar(ui.painter(), rect, image.palette);
        ui.label(faint("most"));
    });
}

/// Of `Artist - Title`. Cut short, two tracks by one artist would read alike.
fn title(name: &str) -> &str {
    name.split_once(" - ").map_or(name, |(_, title)| title)
}

/// The two tracks in one line, since in a small plot the full legend would hide the curves.
fn tracks_legend_ui(ui: &Ui, rect: Rect, figure: &Figure) {
    const KEY_WIDTH: f32 = 10.0;
    let (painter, ink) = (ui.painter(), &Theme::of(ui).ink);
    let tracks: Vec<_> = figure.lines.iter().filter(|line| !matches!(line.role, Role::Part(_))).collect();
    let is_one_title = tracks.windows(2).all(|pair| title(&pair[0].name) == title(&pair[1].name));
    let mut left = rect.left();
    for (place, line) in tracks.iter().enumerate() {
        let width = (rect.right() - left) / (tracks.len() - place) as f32 - KEY_WIDTH - 12.0;
        let name = if is_one_title { &line.name } else { title(&line.name) };
        let name = elided(painter, name, regular(CAPTION_SIZE), ink.faint, width);
        painter.hline(left..=left + KEY_WIDTH, rect.center().y, ink.line(line.role));
        let corner = egui::pos2(left + KEY_WIDTH + 4.0, rect.center().y - name.size().y / 2.0);
        left = corner.x + name.size().x + 10.0;
        painter.galley(corner, name, ink.faint);
    }
    let names: Vec<&str> = tracks.iter().map(|line| &*line.name).collect();
    let response = ui.interact(rect, ui.scope_id().with("legend"), egui::Sense::hover());
    named(response, egui::Role::Label, &format!("Legend: {}", names.join(" and ")));
}

/// What the two axes measure: in one line above the plot, or else above and below it. The lines are cut from `room`.
fn units_ui(ui: &Ui, room: &mut Rect, figure: &Figure) {
    let (painter, colour, width) = (ui.painter(), Theme::of(ui).ink.faint, room.width());
    let [up, across] = [format!("↑ {}", figure.y.label), format!("{} →", figure.x.label)]
        .map(|text| painter.layout(text, regular(CAPTION_SIZE), colour, width));
    let top = split_top(room, up.size().y, 6.0);
    let is_beside = up.size().x + across.size().x + 12.0 <= width;
    room.max.y -= if is_beside { 0.0 } else { across.size().y - 2.0 };
    let corner =
        egui::pos2(top.right() - across.size().x - 4.0, if is_beside { top.top() } else { room.bottom() - 2.0 });
    painter.galley(top.min, up, colour);
    painter.galley(corner, across, colour);
}
