//! The lane in which beats are seen and changed. The user's own are amber.

use egui::{Align2, Response, Stroke, pos2};

use crate::analysis::{Beat, OwnMetre};
use crate::annotations::{BeatEdit, Edit};
use crate::chart::{Canvas, strong};
use crate::ui::action::{Annotate, Show};
use crate::ui::dialog::Dialog;
use crate::ui::theme::Theme;
use crate::ui::views::timeline::{GRIP_WIDTH, Marks};
use crate::ui::widgets::context_menu;

/// In points. Lines that are nearer would be a blot.
const LEAST_PITCH: f32 = 4.0;

pub fn beats_ui(marks @ Marks { ui, view, canvas, .. }: &Marks) {
    let (grid, span_s, &Canvas { rect, ink, .. }) = (&view.structure.grid, view.pane.time_span_s(), canvas);
    let shown: Vec<(usize, &Beat)> =
        grid.beats.iter().enumerate().filter(|(_, beat)| span_s.contains(&beat.time_s)).collect();
    let pitch = rect.width() / shown.len() as f32;
    let hint = match shown.is_empty() {
        true => "Press B in time with the music to tap beats",
        false if pitch > GRIP_WIDTH || !grid.own_s.is_empty() => "",
        false => "Zoom in to move beats. D taps a downbeat, and B a beat",
    };
    marks.ground("Beats", hint);
    for (place, beat) in shown.into_iter().filter(|(_, beat)| pitch > GRIP_WIDTH || grid.is_own(beat)) {
        let (is_own, from_s) = (grid.is_own(beat), beat.time_s);
        let own_width = if pitch > LEAST_PITCH { 2.5 } else { 1.0 };
        let stroke = if is_own { Stroke::new(own_width, ink.own) } else { Stroke::new(1.0, ink.faint) };
        let height = rect.y_range().shrink(if beat.position == 1 { 0.0 } else { 4.0 });
        canvas.painter.vline(canvas.x_of(from_s), height, stroke);
        if pitch <= GRIP_WIDTH {
            continue;
        }
        let whose = match beat.is_sure() {
            _ if is_own => "Your",
            true => "Found",
            false => "Unsure",
        };
        let room_s = grid.beats[..place].last().map_or(f64::NEG_INFINITY, |before| before.time_s)
            ..grid.beats.get(place + 1).map_or(f64::INFINITY, |after| after.time_s);
        let moved = |to_s| Annotate::AtOnset(BeatEdit::Move { from_s, to_s, room_s });
        if let Some(response) = marks.grip(&format!("{whose} beat {}", beat.position), from_s, GRIP_WIDTH, moved) {
            if response.clicked() {
                view.outbox.play_from(view.track, from_s);
            }
            menu_ui(marks, &response, beat);
        }
    }
    for OwnMetre { time_s, metre } in grid.own_metres.iter().filter(|own| span_s.contains(&own.time_s)) {
        let words = canvas.painter.layout_no_wrap(metre.to_string(), strong(9.5), ink.own);
        let place = Align2::LEFT_CENTER.anchor_size(pos2(canvas.x_of(*time_s) + 3.5, rect.center().y), words.size());
        canvas.clipped().rect_filled(place.expand(1.5), 2.0, Theme::of(ui).ground);
        canvas.clipped().galley(place.min, words, ink.own);
    }
}

fn menu_ui(Marks { view, .. }: &Marks, response: &Response, beat: &Beat) {
    let (grid, time_s) = (&view.structure.grid, beat.time_s);
    let edit = |edit: BeatEdit| view.outbox.send(Annotate::Edit(Edit::Beats(edit)));
    context_menu(response, |ui| {
        if ui.button("Downbeat here").clicked() {
            edit(BeatEdit::downbeat(grid, time_s, None));
        }
        if ui.button("Another metre from here on…").clicked() {
            view.outbox.send(Show::Dialog(Dialog::metre(grid, time_s)));
        }
        if ui.button("Remove this beat").clicked() {
            edit(BeatEdit::Remove(time_s - 0.01..time_s + 0.01));
        }
        if grid.is_own(beat) && ui.button("Leave it to the tracker").clicked() {
            edit(BeatEdit::Forget(time_s..time_s.next_up()));
        }
    });
}
