//! What plays next, which can be reordered by dragging.

use std::sync::Arc;

use egui::{Label, ScrollArea, Sense, Ui};
use lucide_icons::Icon;

use super::buttons;
use crate::library::Track;
use crate::listening::{PlayItem, Transport};
use crate::ui::action::Listen;
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::state::{Selection, SideList};
use crate::ui::widgets::{ROW_HEIGHT, Row, context_menu, dropped_on, faint, message, split_bar};
use crate::units::{clock, counted};
use crate::work::Pulses;

pub struct QueueView<'a> {
    pub transport: &'a Transport,
    pub pulses: &'a Pulses,
    pub selection: &'a Selection,
    pub outbox: &'a Outbox,
    pub list: &'a mut SideList,
}

pub fn queue_ui(ui: &mut Ui, view: &mut QueueView) {
    split_bar(
        ui,
        view,
        |ui, view| buttons::side_tabs_ui(ui, view.list),
        |ui, view| {
            ui.spacing_mut().item_spacing.x = 0.0;
            buttons::icon(ui, view.outbox, Command::ExportList, Icon::Download);
            buttons::icon(ui, view.outbox, Command::KeepList, Icon::ListPlus);
        },
    );
    let queue = view.transport.queue.items();
    let summary = |ui: &mut Ui, view: &mut QueueView| {
        let length = clock(queue.iter().filter_map(|item| item.track.duration_s()).sum());
        let text = match view.transport.radio() {
            Some(radio) => format!(
                "Radio from {}",
                radio.origin().subject.first_track().map_or("your rhythm".into(), Track::title)
            ),
            None => format!("{} · {length}", counted(queue.len(), "track")),
        };
        ui.add_space(7.0);
        ui.add(Label::new(faint(text)).truncate());
    };
    split_bar(ui, view, summary, |ui, view| {
        ui.spacing_mut().item_spacing.x = 0.0;
        buttons::icon(ui, view.outbox, Command::ClearQueue, Icon::ListX);
        if view.outbox.offers(Command::StopRadio) {
            buttons::icon(ui, view.outbox, Command::StopRadio, Icon::X);
        }
    });
    if queue.is_empty() {
        message(
            ui,
            ui.available_rect_before_wrap(),
            "Nothing is queued. Start a radio, or right-click a track to add it.",
        );
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, queue.len(), |ui, shown| {
        shown.for_each(|place| _ = ui.push_id(place, |ui| row_ui(ui, view, place, &queue[place])));
    });
}

fn row_ui(ui: &mut Ui, view: &QueueView, place: usize, item: &Arc<PlayItem>) {
    let track = &item.track;
    let mut row = Row::new(ui, &format!("Queued {}: {}", place + 1, track.title()), None, Sense::click_and_drag());
    row.number(place + 1, false);
    row.tempo(view.pulses.of(track));
    let is_removed = row.button(ui, Icon::X, "Remove from the queue");
    let detail = if track.is_online { track.byline() } else { "Offline".into() };
    let response = row.text(&track.title(), &detail, !track.is_online);
    if is_removed {
        view.outbox.send(Listen::Unqueue(item.clone()));
    } else if let Some((_, dragged)) = dropped_on(ui, &response, place, item.clone()) {
        view.outbox.send(Listen::MoveQueued { item: dragged, target: item.clone() });
    } else if response.clicked() && track.is_online {
        view.outbox.send(Listen::Items(vec![item.clone()]));
    }
    context_menu(&response, |ui| buttons::track_menu_ui(ui, view.outbox, view.selection, track));
}
