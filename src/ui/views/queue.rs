//! What plays next.

use std::sync::Arc;

use egui::{Label, Sense, Ui};
use lucide_icons::Icon;

use super::{buttons, dragging};
use crate::library::Track;
use crate::listening::{PlayItem, Transport};
use crate::ui::action::{Listen, Rows};
use crate::ui::command::{Command, TrackCommand};
use crate::ui::outbox::Outbox;
use crate::ui::state::{Dragged, DropTarget, Gesture, MarkedList, Origin, QueueMarks, Selection, SideList};
use crate::ui::theme::Theme;
use crate::ui::widgets::{ROW_HEIGHT, Row, Scrolled, context_menu, faint, message, split_bar};
use crate::units::{clock, counted};
use crate::work::Work;

pub struct QueueView<'a> {
    pub transport: &'a Transport,
    pub work: &'a Work,
    pub selection: &'a Selection,
    pub outbox: &'a Outbox,
    pub has_keys: bool,
    pub list: &'a mut SideList,
    pub marks: &'a mut QueueMarks,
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
        let words = "Nothing is queued. Play a row, start a radio, or drag tracks here.";
        message(ui, ui.available_rect_before_wrap(), words);
    }
    let revealed = view.marks.marks.cursor().filter(|_| std::mem::take(&mut view.marks.reveals_cursor));
    let scrolled = Scrolled { row_height: ROW_HEIGHT, count: queue.len(), revealed };
    view.marks.page_rows = scrolled.show(ui, "queue", |ui, shown| {
        shown.for_each(|place| _ = ui.push_id(place, |ui| row_ui(ui, view, place, &queue[place])));
        dragging::drop_in_list(ui, view.outbox, DropTarget::Queue { before: None });
    });
}

fn row_ui(ui: &mut Ui, view: &QueueView, place: usize, item: &Arc<PlayItem>) {
    let (track, outbox, queue) = (&item.track, view.outbox, view.transport.queue.items());
    let accent = (view.has_keys && view.marks.marks.has(place)).then_some(Theme::of(ui).ink.faint);
    let mut row = Row::new(ui, &format!("Queued {}: {}", place + 1, track.title()), accent, Sense::click_and_drag());
    row.number(place + 1, false);
    let is_removed = row.response.contains_pointer() && row.button(ui, Icon::X, "Remove from the queue");
    row.tempo(view.work.pulses.of(track));
    row.labels(&view.work.labels, track);
    let detail = if track.is_online { track.byline() } else { "Offline".into() };
    let response = row.text(&track.title(), &detail, !track.is_online);
    let play = || _ = track.is_online.then(|| outbox.send(Listen::Items(vec![item.clone()])));
    if is_removed {
        outbox.send(Listen::Unqueue(item.clone()));
    } else if response.clicked() {
        match dragging::gesture(ui, place) {
            Gesture::Only(_) if response.double_clicked() => play(),
            gesture => outbox.send(Rows::Mark(MarkedList::Queue, gesture)),
        }
    }
    dragging::drag_from(&response, || {
        let places = if view.has_keys { view.marks.marks.taken_with(place) } else { [place].into() };
        let items: Vec<_> = places.into_iter().filter_map(|place| queue.get(place).cloned()).collect();
        Dragged { tracks: items.iter().map(|item| item.track.id).collect(), origin: Origin::Queue(items) }
    });
    dragging::drop_beside(ui, outbox, response.rect, place, |before| DropTarget::Queue { before: Some(before) });
    let send = |command| if command == TrackCommand::Play { play() } else { outbox.on_track(command, track) };
    context_menu(&response, |ui| buttons::place_menu_ui(ui, view.selection, track, false, send));
}
