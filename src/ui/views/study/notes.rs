//! The lane of the user's notes.

use egui::{Stroke, pos2};

use crate::annotations::{Edit, Marked};
use crate::chart::{Canvas, elided, regular};
use crate::ui::action::{Annotate, Show};
use crate::ui::dialog::{Dialog, Worded};
use crate::ui::theme::Theme;
use crate::ui::views::timeline::{GRIP_WIDTH, Marks, WORDS_SIZE};
use crate::ui::widgets::context_menu;

pub fn notes_ui(marks @ Marks { ui, view, canvas, .. }: &Marks) {
    let (notes, &Canvas { rect, ink, .. }, painter) = (&view.own.annotations.notes, canvas, canvas.clipped());
    let ask = |worded: Worded, text: &str| view.outbox.send(Show::Dialog(Dialog::wording(worded, text)));
    let lane = marks.ground("Notes", if notes.is_empty() { "Double-click here, or press W, for a note" } else { "" });
    if let Some(time_s) = marks.pointed_s(&lane).filter(|_| lane.double_clicked()) {
        ask(Worded::NewNote { time_s }, "");
    }
    for (place, Marked { span_s, text }) in notes.iter().enumerate() {
        let x = canvas.x_of(span_s.start);
        let room = notes.get(place + 1).map_or(rect.right(), |next| canvas.x_of(next.span_s.start)) - x - GRIP_WIDTH;
        let words = elided(&painter, text, regular(WORDS_SIZE), ink.text, room.max(0.0));
        painter.rect_filled(canvas.column_of(span_s), 0.0, Theme::of(ui).wash(ink.own));
        painter.vline(x, rect.y_range(), Stroke::new(2.5, ink.own));
        let width = words.size().x + GRIP_WIDTH;
        painter.galley(pos2(x + 4.0, rect.center().y - words.size().y / 2.0), words, ink.text);
        let moved = |to_s| Annotate::Edit(Edit::MoveNote { place, to_s });
        let Some(response) = marks.grip(text, span_s.start, width, moved) else { continue };
        if response.clicked() {
            view.outbox.play_from(view.track, span_s.start);
        }
        if response.double_clicked() {
            ask(Worded::Note { place }, text);
        }
        context_menu(&response, |ui| {
            if ui.button("Change…").clicked() {
                ask(Worded::Note { place }, text);
            }
            if ui.button("Remove").clicked() {
                view.outbox.send(Annotate::Edit(Edit::RemoveNote { place }));
            }
        });
    }
}
