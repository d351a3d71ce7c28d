//! The three plots of features, each of which can be changed, enlarged and exported.

use egui::{Button, Label, Rect, RichText, Ui, vec2};
use lucide_icons::Icon;

use crate::chart::{elided, paint_colour_bar, regular};
use crate::inspect::{Figure, View};
use crate::library::Track;
use crate::ui::settings::Tab;
use crate::ui::state::{Dialog, Export, State};
use crate::ui::theme::{GAP, SMALL_TEXT, Theme};
use crate::ui::widgets::{
    card, faint, figure_ui, heading, icon_button, menu, menu_choice, message, split_bar, split_top,
};

const UNITS_HEIGHT: f32 = 15.0;

/// The partner's tempo over the selected track's: as their patterns match if they do, or else by their beats.
pub fn tempo_ratio(state: &State, partner: Option<&Track>) -> Option<f32> {
    let partner = partner?;
    let matched = state
        .finder
        .neighbours()
        .and_then(|list| list.rows.iter().find(|row| row.track == partner.id)?.explanation.as_ref()?.tempo_ratio);
    matched.or_else(|| Some(partner.bpm()? / state.selected()?.bpm()?))
}

pub fn alignment_ui(ui: &mut Ui, state: &mut State, partner: Option<&Track>) {
    if tempo_ratio(state, partner).is_some() {
        let about = "Stretches the teal curves to the selected track's tempo, so that only their shapes differ";
        let button = Button::new(RichText::new("Align tempo").size(SMALL_TEXT + 0.5))
            .selected(state.settings.aligns_tempo)
            .small();
        state.settings.aligns_tempo ^= ui.add(button.min_size(vec2(0.0, 21.0))).on_hover_text(about).clicked();
    }
}

pub fn column_ui(ui: &mut Ui, state: &mut State, mut room: Rect) {
    let height = (room.height() - 2.0 * GAP) / 3.0;
    for slot in 0..3 {
        slot_ui(&mut card(ui, ("curve", slot), split_top(&mut room, height, GAP)), state, slot, false);
    }
}

pub fn slot_ui(ui: &mut Ui, state: &mut State, slot: usize, is_enlarged: bool) {
    let is_comparing = state.settings.tab == Tab::Compare;
    let (outcome, view) = match is_comparing {
        true => (state.comparison.curves.get(slot), state.settings.compare_curves[slot]),
        false => (state.bench.curves.get(slot), state.settings.explore_curves[slot]),
    };
    let drawn = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
    let about = format!("{} ({})", view.about(), view.source());
    let chooser = |ui: &mut Ui, state: &mut State| {
        let views = if is_comparing { &mut state.settings.compare_curves } else { &mut state.settings.explore_curves };
        let choices = |ui: &mut Ui| {
            for choice in View::OF_FEATURES.into_iter().chain(is_comparing.then_some(View::Warping)) {
                menu_choice(ui, choice == view, choice.title())
                    .on_hover_text(choice.about())
                    .clicked()
                    .then(|| views[slot] = choice);
            }
        };
        ui.add_space(-4.0);
        menu(ui, heading(view.title()), "Plot", choices).on_hover_text(&about);
    };
    split_bar(ui, state, chooser, |ui, state| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let (icon, verb) = if is_enlarged { (Icon::X, "Close") } else { (Icon::Maximize2, "Enlarge") };
        if icon_button(ui, icon, &format!("{verb} {}", view.title())).clicked() {
            state.dialog = (!is_enlarged).then_some(Dialog::Enlarged { slot });
        }
        if let Some(drawn) = drawn.filter(|_| is_enlarged || ui.available_width() > 170.0)
            && icon_button(ui, Icon::Download, &format!("Export {}", view.title())).clicked()
        {
            state.dialog = Some(Dialog::Export(Export::of_figure(&drawn.figure)));
        }
    });
    if is_enlarged {
        ui.label(faint(about));
        drawn.into_iter().for_each(|drawn| legend_ui(ui, &drawn.figure));
    }
    let mut room = ui.available_rect_before_wrap();
    room.min.y -= 4.0;
    match &outcome {
        None => message(ui, room, "Analysing"),
        Some(Err(reason)) => message(ui, room, &format!("Cannot be drawn: {reason}")),
        Some(Ok(drawn)) => {
            units_ui(ui, split_top(&mut room, UNITS_HEIGHT, 4.0), &drawn.figure);
            figure_ui(ui, room, &drawn.figure, drawn.texture.as_ref());
        }
    }
}

fn legend_ui(ui: &mut Ui, figure: &Figure) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        for line in &figure.lines {
            ui.add(Label::new(faint(format!("— {}", line.name)).color(Theme::of(ui).ink.of(line.role))).extend());
        }
        if let Some(image) = &figure.image {
            ui.spacing_mut().item_spacing.x = 6.0;
            ui.label(faint(format!("{}: least", image.label)));
            let (rect, _) = ui.allocate_exact_size(vec2(120.0, 8.0), egui::Sense::hover());
            paint_colour_bar(ui.painter(), rect, image.palette);
            ui.label(faint("most"));
        }
    });
}

/// What the two axes measure, in one line above the plot.
fn units_ui(ui: &Ui, rect: Rect, figure: &Figure) {
    let (painter, colour) = (ui.painter(), Theme::of(ui).ink.faint);
    let text = |text: String, width: f32| elided(painter, &text, regular(SMALL_TEXT - 1.0), colour, width);
    let across = text(format!("{} →", figure.x.label), 0.55 * rect.width());
    painter.galley(rect.min, text(format!("↑ {}", figure.y.label), rect.width() - across.size().x - 12.0), colour);
    painter.galley(rect.right_top() - vec2(across.size().x + 4.0, 0.0), across, colour);
}
