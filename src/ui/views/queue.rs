//! What plays next, which can be reordered by dragging.

use egui::{Label, ScrollArea, Sense, Stroke, Ui};
use lucide_icons::Icon;

use super::{actions, side_tabs_ui};
use crate::ui::command::Command;
use crate::ui::state::State;
use crate::ui::theme::Theme;
use crate::ui::widgets::{ROW_HEIGHT, Row, faint, icon_button, message, split_bar};
use crate::units::{clock, counted};

/// The place of the row that is being dragged.
struct Dragged(usize);

pub fn queue_ui(ui: &mut Ui, state: &mut State) {
    split_bar(ui, state, side_tabs_ui, |ui, state| {
        ui.spacing_mut().item_spacing.x = 0.0;
        actions::icon(ui, state, Command::ExportList, Icon::Download);
        if ui
            .add_enabled(!state.transport.queue.is_empty(), |ui: &mut Ui| {
                icon_button(ui, Icon::ListX, "Clear the queue")
            })
            .clicked()
        {
            state.transport.radio = None;
            state.transport.queue.clear();
        }
    });
    let summary = |ui: &mut Ui, state: &mut State| {
        let queue = &state.transport.queue;
        let length = clock(queue.iter().filter_map(|cue| cue.track.duration_s()).sum());
        let text = match &state.transport.radio {
            Some(radio) => format!("Radio from {}", radio.origin.title()),
            None => format!("{} · {length}", counted(queue.len(), "track")),
        };
        ui.add_space(7.0);
        ui.add(Label::new(faint(text)).truncate());
    };
    split_bar(ui, state, summary, |ui, state| {
        if state.transport.radio.is_some() && icon_button(ui, Icon::X, "Stop adding to the queue").clicked() {
            state.transport.radio = None;
        }
    });
    if state.transport.queue.is_empty() {
        message(
            ui,
            ui.available_rect_before_wrap(),
            "Nothing is queued. Start a radio, or right-click a track to add it.",
        );
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, state.transport.queue.len(), |ui, shown| {
        shown.for_each(|place| _ = ui.push_id(place, |ui| row_ui(ui, state, place)));
    });
}

fn row_ui(ui: &mut Ui, state: &mut State, place: usize) {
    let Some(cue) = state.transport.queue.get(place).cloned() else { return };
    let track = &cue.track;
    let mut row = Row::new(ui, &format!("Queued {}: {}", place + 1, track.title()), 2, None, Sense::click_and_drag());
    row.number(place + 1, false);
    row.figure(&track.bpm().map(|bpm| format!("{bpm:.0}")).unwrap_or_default());
    let is_removed = row.button(ui, Icon::X, "Remove from the queue");
    let response = row.text(&track.title(), &track.byline(), false);
    response.dnd_set_drag_payload(Dragged(place));
    if let Some(dragged) = response.dnd_hover_payload::<Dragged>().filter(|dragged| dragged.0 != place) {
        let edge = if dragged.0 < place { response.rect.bottom() - 1.0 } else { response.rect.top() + 1.0 };
        ui.painter().hline(response.rect.x_range(), edge, Stroke::new(2.0, Theme::of(ui).ink.other));
    }
    let queue = &mut state.transport.queue;
    if is_removed {
        queue.remove(place);
    } else if let Some(moved) = response.dnd_release_payload::<Dragged>().and_then(|dragged| queue.remove(dragged.0)) {
        queue.insert(place.min(queue.len()), moved);
    } else if response.clicked() {
        state.transport.play([cue.clone()]);
    }
    response.context_menu(|ui| actions::track_menu_ui(ui, state, track));
}
