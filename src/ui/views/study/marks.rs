//! The lanes in which beats, sections and notes are seen and changed. What is the user's own is solid or amber.

use egui::{Align2, CursorIcon, Rect, Response, Role, Sense, Stroke, Ui, pos2, vec2};

use crate::analysis::Beat;
use crate::annotations::{Edit, Marked};
use crate::chart::{Canvas, elided, regular};
use crate::ui::action::{Annotate, Show};
use crate::ui::dialog::{Dialog, Worded};
use crate::ui::settings::Snap;
use crate::ui::theme::Theme;
use crate::ui::views::lane::{GAP, split_named};
use crate::ui::views::timeline::{self, TimelineView};
use crate::ui::widgets::{context_menu, named, paint_playhead, read_out};
use crate::units::precise_clock;

const LANE_HEIGHT: f32 = 16.0;
pub const HEIGHT: f32 = 4.0 * (LANE_HEIGHT + GAP);
/// Beats must be this far apart on screen to be taken hold of.
const GRIP_WIDTH: f32 = 7.0;
const WORDS_SIZE: f32 = 10.5;

/// One lane.
struct Marks<'a> {
    ui: &'a Ui,
    view: &'a TimelineView<'a>,
    canvas: Canvas<'a>,
    snap: Snap,
}

pub fn marks_ui(ui: &Ui, view: &TimelineView, axis: &Canvas, mut room: Rect, snap: Snap) {
    let whole = room;
    let [beats, guess, own, notes] = ["Beats", "Guess", "Yours", "Notes"].map(|name| Marks {
        ui,
        view,
        canvas: Canvas { rect: split_named(ui, &mut room, name, LANE_HEIGHT), ..*axis },
        snap,
    });
    Marks { snap: Snap::Off, ..beats }.beats_ui();
    timeline::sections_ui(ui, view, &guess.canvas, true, |_, _| ());
    own.sections_ui();
    notes.notes_ui();
    view.position_s
        .into_iter()
        .for_each(|time_s| paint_playhead(ui.painter(), whole, axis.x_of(time_s), axis.ink.text));
}

impl Marks<'_> {
    fn edit(&self, edit: Edit) {
        self.view.outbox.send(Annotate::Edit(edit));
    }

    fn ask(&self, worded: Worded, text: &str) {
        self.view.outbox.send(Show::Dialog(Dialog::wording(worded, text)));
    }

    fn pointed_s(&self, response: &Response) -> Option<f64> {
        let time_s = self.canvas.time_at(self.canvas.rect.clamp(response.interact_pointer_pos()?));
        Some(self.snap.apply(&self.view.structure.grid, time_s).min(self.view.structure.whole().end))
    }

    fn hint(&self, words: &str) {
        let Canvas { painter, rect, ink, .. } = self.canvas;
        painter.rect_filled(rect, 3.0, Theme::of(self.ui).ground);
        self.canvas.clipped().text(
            rect.left_center() + vec2(6.0, 0.0),
            Align2::LEFT_CENTER,
            words,
            regular(WORDS_SIZE),
            ink.faint,
        );
    }

    /// Something to drag, while it is in view. `moved` makes the edit for where it is let go.
    fn grip(&self, name: &str, time_s: f64, width: f32, moved: impl FnOnce(f64) -> Edit) -> Option<Response> {
        let (x, lane) = (self.canvas.x_of(time_s) - GRIP_WIDTH / 2.0, self.canvas.rect);
        let rect =
            Some(Rect::from_x_y_ranges(x..=x + width, lane.y_range()).intersect(lane)).filter(Rect::is_positive)?;
        let name = format!("{name} at {}", precise_clock(time_s, 2));
        let response =
            named(self.ui.interact(rect, self.ui.scope_id().with(&name), Sense::click_and_drag()), Role::Button, &name);
        match self.pointed_s(&response) {
            Some(to_s) if response.drag_stopped() => self.edit(moved(to_s)),
            Some(to_s) if response.dragged() => {
                self.canvas.painter.vline(
                    self.canvas.x_of(to_s),
                    self.ui.max_rect().y_range(),
                    Stroke::new(1.5, self.canvas.ink.own),
                );
                read_out(&response, &precise_clock(to_s, 3));
            }
            _ if response.hovered() && !response.context_menu_opened() => read_out(&response, &name),
            _ => {}
        }
        Some(response.on_hover_cursor(CursorIcon::ResizeHorizontal))
    }

    fn beats_ui(&self) {
        let (grid, span_s, &Canvas { rect, ink, .. }) =
            (&self.view.structure.grid, self.view.pane.time_span_s(), &self.canvas);
        let shown: Vec<(usize, &Beat)> =
            grid.beats.iter().enumerate().filter(|(_, beat)| span_s.contains(&beat.time_s)).collect();
        let are_apart = shown.len() as f32 * GRIP_WIDTH < rect.width();
        self.hint(match shown.is_empty() {
            true => "Press B in time with the music to tap beats",
            false if are_apart || !grid.own_s.is_empty() => "",
            false => "Zoom in to move beats, or press B to tap them",
        });
        for (place, beat) in shown.into_iter().filter(|(_, beat)| are_apart || grid.is_own(beat)) {
            let (is_own, from_s) = (grid.is_own(beat), beat.time_s);
            let stroke = if is_own { Stroke::new(2.5, ink.own) } else { Stroke::new(1.0, ink.faint) };
            self.canvas.painter.vline(
                self.canvas.x_of(from_s),
                rect.y_range().shrink(if beat.position == 1 { 0.0 } else { 4.0 }),
                stroke,
            );
            let whose = if is_own {
                "Your"
            } else if beat.is_sure() {
                "Found"
            } else {
                "Unsure"
            };
            let name = format!("{whose} beat {}", beat.position);
            let room_s = grid.beats[..place].last().map_or(f64::NEG_INFINITY, |before| before.time_s)
                ..grid.beats.get(place + 1).map_or(f64::INFINITY, |after| after.time_s);
            let grip = are_apart
                .then(|| self.grip(&name, from_s, GRIP_WIDTH, |to_s| Edit::MoveBeat { from_s, to_s, room_s }))
                .flatten();
            if let Some(response) = grip.filter(|_| is_own) {
                context_menu(&response, |ui| {
                    _ = ui.button("Remove").clicked().then(|| self.edit(Edit::RemoveBeats(from_s..from_s.next_up())))
                });
            }
        }
    }

    fn sections_ui(&self) {
        let sections = &self.view.own.annotations.sections;
        self.hint(if sections.is_empty() {
            "Press S to split at the playhead, or start from the guess under Annotate"
        } else {
            ""
        });
        timeline::sections_ui(self.ui, self.view, &self.canvas, false, |place, response| {
            let rename = || self.ask(Worded::Section { place }, &sections[place].text);
            response.double_clicked().then(rename);
            context_menu(response, |ui| {
                ui.button("Name…").clicked().then(rename);
                (place + 1 < sections.len() && ui.button("Merge with the next").clicked())
                    .then(|| self.edit(Edit::MergeSection { place }));
                ui.button("Remove").clicked().then(|| self.edit(Edit::RemoveSection { place }));
            });
        });
        let mut ends_s: Vec<f64> =
            sections.iter().flat_map(|section| [section.span_s.start, section.span_s.end]).collect();
        ends_s.dedup_by(|end_s, last_s| *end_s - *last_s < 0.01);
        for from_s in ends_s {
            self.grip("Boundary", from_s, GRIP_WIDTH, |to_s| Edit::MoveBoundary { from_s, to_s });
        }
    }

    fn notes_ui(&self) {
        let (notes, &Canvas { rect, ink, .. }, painter) =
            (&self.view.own.annotations.notes, &self.canvas, self.canvas.clipped());
        self.hint(if notes.is_empty() { "Double-click here, or press W, for a note" } else { "" });
        let lane =
            named(self.ui.interact(rect, self.ui.scope_id().with("notes"), Sense::click()), Role::Image, "Notes");
        self.pointed_s(&lane)
            .filter(|_| lane.double_clicked())
            .into_iter()
            .for_each(|time_s| self.ask(Worded::NewNote { time_s }, ""));
        for (place, Marked { span_s, text }) in notes.iter().enumerate() {
            let x = self.canvas.x_of(span_s.start);
            let room =
                notes.get(place + 1).map_or(rect.right(), |next| self.canvas.x_of(next.span_s.start)) - x - GRIP_WIDTH;
            let words = elided(&painter, text, regular(WORDS_SIZE), ink.text, room.max(0.0));
            painter.rect_filled(self.canvas.column_of(span_s), 0.0, Theme::of(self.ui).wash(ink.own));
            painter.vline(x, rect.y_range(), Stroke::new(2.5, ink.own));
            let width = words.size().x + GRIP_WIDTH;
            painter.galley(pos2(x + 4.0, rect.center().y - words.size().y / 2.0), words, ink.text);
            let Some(response) = self.grip(text, span_s.start, width, |to_s| Edit::MoveNote { place, to_s }) else {
                continue;
            };
            response.clicked().then(|| self.view.outbox.play_from(self.view.track, span_s.start));
            response.double_clicked().then(|| self.ask(Worded::Note { place }, text));
            context_menu(&response, |ui| {
                ui.button("Change…").clicked().then(|| self.ask(Worded::Note { place }, text));
                ui.button("Remove").clicked().then(|| self.edit(Edit::RemoveNote { place }));
            });
        }
    }
}
