//! The step grid: a rhythm of the user's own as the query.

use egui::{Align, Align2, Button, DragValue, Layout, Rect, Role, ScrollArea, Sense, Stroke as Outline, Ui, pos2};
use lucide_icons::Icon;

use super::view::BrowseView;
use crate::analysis::Metre;
use crate::chart::regular;
use crate::synth::{DRUMS, Stroke};
use crate::ui::command::Command;
use crate::ui::state::Pad;
use crate::ui::theme::{CONTROL_HEIGHT, SMALL_TEXT, Theme};
use crate::ui::views::buttons;
use crate::ui::widgets::{
    child, choice_menu, heading, hint_ui, icon_button, menu, menu_choice, named, split_bar, split_left, split_top,
};

const TAPS: [Command; DRUMS.len()] = [Command::TapKick, Command::TapSnare, Command::TapHat];
const BEAT_GAP: f32 = 5.0;
const TEMPI_BPM: std::ops::RangeInclusive<f32> = 40.0..=260.0;

pub fn steps_ui(ui: &mut Ui, view: &mut BrowseView) {
    let position_s = view.drawing.position_s(view.transport);
    let title = |ui: &mut Ui, _: &mut BrowseView| {
        ui.spacing_mut().item_spacing.x = 8.0;
        ui.label(heading("Your rhythm"));
        hint_ui(ui, "click steps or tap keys, and its neighbours appear");
    };
    split_bar(ui, view, title, |ui, view| {
        ui.spacing_mut().item_spacing.x = 2.0;
        if icon_button(ui, Icon::Eraser, "Clear the rhythm").clicked() {
            view.drawing.pad.steps.fill(Default::default());
        }
        let icon = if position_s.is_some() { Icon::Square } else { Icon::Play };
        buttons::toggle(ui, view.outbox, Command::LoopRhythm, icon, position_s.is_some());
        menu(ui, "Start from".into(), "Rhythm", |ui| starts_ui(ui, view));
    });
    let (mut room, pad) = (ui.available_rect_before_wrap(), &mut view.drawing.pad);
    let height = room.height() - CONTROL_HEIGHT - 6.0;
    let heard = position_s.map(|position_s| pad.step_at(position_s - pad.rhythm().step_s(pad.bpm) / 2.0));
    grid_ui(ui, pad, split_top(&mut room, height, 6.0), heard);
    shape_ui(&mut child(ui, "shape", room, Layout::left_to_right(Align::Center)), pad);
}

fn starts_ui(ui: &mut Ui, view: &mut BrowseView) {
    let (drawing, grid) = (&mut *view.drawing, view.selected_grid.as_ref().filter(|grid| grid.pulse.bpm.is_some()));
    ui.spacing_mut().interact_size.y = 20.0;
    if ui.add_enabled_ui(grid.is_some(), |ui| menu_choice(ui, false, "The selected track's bar")).inner.clicked()
        && let Some(grid) = grid
    {
        drawing.pad.load_bar(grid.pulse, &grid.bar);
    }
    ui.separator();
    ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 330.0).show(ui, |ui| {
        for rhythm in &drawing.named {
            if menu_choice(ui, false, &rhythm.name).clicked() {
                drawing.pad.load(rhythm.pulse, rhythm.steps.clone());
            }
        }
    });
}

fn shape_ui(ui: &mut Ui, pad: &mut Pad) {
    (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 7.0);
    let before = (pad.metre(), pad.pulse().swing.is_some(), pad.bars());
    let (mut metre, mut is_in_triplets, mut bars) = before;
    // A track's own bar may bring a metre that is not among those measured.
    let own = Some(metre).filter(|metre| !Metre::MEASURED.contains(metre));
    let metres: Vec<_> = Metre::MEASURED.into_iter().chain(own).map(|metre| (metre, metre.to_string())).collect();
    choice_menu(ui, |text| text.into(), "Metre of the rhythm", &mut metre, &metres);
    // A compound beat is in threes already.
    is_in_triplets ^=
        ui.add_enabled(!metre.is_compound(), Button::new("Triplets").selected(pad.pulse().is_swung())).clicked();
    if ui.add(Button::new("Two bars").selected(bars > 1)).clicked() {
        bars = if bars > 1 { 1 } else { 2 };
    }
    if (metre, is_in_triplets, bars) != before {
        pad.reshape(metre, is_in_triplets && metre.is_compound() == before.0.is_compound(), bars);
    }
    ui.add_space(10.0);
    ui.add(DragValue::new(&mut pad.bpm).range(TEMPI_BPM).speed(0.5).max_decimals(0).suffix(" BPM"))
        .accessible_name("Tempo of the rhythm");
    ui.add_space(4.0);
    ui.checkbox(&mut pad.is_at_any_tempo, "Find it at any tempo");
}

/// A click makes a stroke, then a soft one, then a rest.
fn grid_ui(ui: &Ui, pad: &mut Pad, mut rect: Rect, heard: Option<usize>) {
    let (theme, painter, names) = (Theme::of(ui), ui.painter(), split_left(&mut rect, 56.0, 0.0));
    let (parts, bar_steps, row_height) =
        (pad.pulse().parts_of_a_beat(), pad.bar_steps(), rect.height() / DRUMS.len() as f32);
    let width = (rect.width() - BEAT_GAP * (pad.steps.len() / parts - 1) as f32) / pad.steps.len() as f32;
    for (drum, name) in DRUMS.into_iter().enumerate() {
        let top = rect.bottom() - (drum + 1) as f32 * row_height;
        let middle = top + row_height / 2.0;
        painter.text(pos2(names.left(), middle), Align2::LEFT_CENTER, name, regular(SMALL_TEXT), theme.ink.text);
        let key = TAPS[drum].keys(ui.ctx()).unwrap_or_default();
        painter.text(
            pos2(names.right() - 11.0, middle),
            Align2::CENTER_CENTER,
            key,
            regular(SMALL_TEXT - 1.0),
            theme.ink.faint,
        );
        for (place, step) in pad.steps.iter_mut().enumerate() {
            let left = rect.left() + place as f32 * width + (place / parts) as f32 * BEAT_GAP;
            let cell = Rect::from_min_size(pos2(left, top), egui::vec2(width, row_height));
            let response = ui.interact(cell, ui.scope_id().with((drum, place)), Sense::click());
            let ground = if place % parts == 0 || response.hovered() || response.has_focus() {
                theme.hovered_control
            } else {
                theme.control
            };
            let (strength, next) = match step[drum] {
                Stroke::Rest => (0.0, Stroke::Full),
                Stroke::Full => (1.0, Stroke::Soft),
                Stroke::Soft => (0.45, Stroke::Rest),
            };
            painter.rect_filled(cell.shrink(1.0), 3.0, ground.lerp_to_gamma(theme.ink.own, strength));
            if heard == Some(place) {
                painter.rect_stroke(cell.shrink(1.0), 3.0, Outline::new(1.5, theme.ink.text), egui::StrokeKind::Inside);
            }
            if drum + 1 == DRUMS.len() && place % parts == 0 && step[drum] == Stroke::Rest {
                painter.text(
                    cell.center(),
                    Align2::CENTER_CENTER,
                    place % bar_steps / parts + 1,
                    regular(SMALL_TEXT - 1.5),
                    theme.ink.faint,
                );
            }
            if named(response, Role::Button, &format!("{name} {}: {:?}", place + 1, step[drum])).clicked() {
                step[drum] = next;
            }
        }
    }
}
