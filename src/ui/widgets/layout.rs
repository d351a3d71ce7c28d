//! Cards, bars and words.

use std::ops::Range;

use egui::{
    Align, Align2, AsIdSalt, Label, Layout, Rect, RichText, TextStyle, TextWrapMode, Ui, UiBuilder, WidgetText, vec2,
};

use crate::chart::{drawable, strong};
use crate::search::Filter;
use crate::ui::theme::{CARD_RADIUS, CONTROL_HEIGHT, SMALL_TEXT, TEXT, Theme};

pub fn heading(text: &str) -> RichText {
    RichText::new(drawable(text)).font(strong(TEXT))
}

/// It grows with its rows up to this height, even in a dialog that was smaller a moment ago.
pub fn scrolled_list(most_height: f32) -> egui::ScrollArea {
    egui::ScrollArea::vertical().min_scrolled_height(most_height).max_height(most_height)
}

/// Boxed, so that egui's scrolling is compiled once for all the lists.
type Rows<'a> = Box<dyn FnOnce(&mut Ui, Range<usize>) + 'a>;

/// A list that fills its room, of which only the rows in view are drawn.
pub struct Scrolled {
    pub row_height: f32,
    pub count: usize,
    /// A row to bring into view.
    pub revealed: Option<usize>,
}

impl Scrolled {
    /// Returns how many rows a page has.
    pub fn show(self, ui: &mut Ui, salt: impl AsIdSalt, rows: impl FnOnce(&mut Ui, Range<usize>)) -> usize {
        ui.spacing_mut().item_spacing.y = 0.0;
        let page_rows = (ui.available_height() / self.row_height) as usize;
        let rows: Rows = Box::new(|ui, shown| {
            if let Some(row) = self.revealed {
                let top = ui.cursor().min + vec2(0.0, (row as f32 - shown.start as f32) * self.row_height);
                ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, self.row_height)), None);
            }
            rows(ui, shown);
        });
        egui::ScrollArea::vertical().id_salt(salt).auto_shrink(false).show_rows(ui, self.row_height, self.count, rows);
        page_rows
    }
}

/// Points out the terms of a search that cannot be read.
pub fn faults_ui(ui: &mut Ui, filter: &Filter) {
    for fault in filter.faults() {
        let words = Label::new(faint(fault).color(Theme::of(ui).danger)).wrap();
        egui::Frame::NONE.inner_margin(egui::Margin::symmetric(7, 0)).show(ui, |ui| ui.add(words));
    }
}

pub fn faint(text: impl AsRef<str>) -> RichText {
    RichText::new(drawable(text.as_ref())).size(SMALL_TEXT + 0.5).weak()
}

/// The text, and then less and less of it, cut between its clauses.
pub fn shortenings(text: &str) -> impl Iterator<Item = &str> {
    let is_seam = |&end: &usize| text[end..].starts_with(", ") || text[end..].starts_with(" · ");
    [text].into_iter().chain(text.char_indices().rev().map(|(end, _)| end).filter(is_seam).map(|end| &text[..end]))
}

/// Faint words in the rest of a line. Where that is short, their last clauses are left to a tooltip.
pub fn hint_ui(ui: &mut Ui, text: &str) {
    let fits = |part: &&str| {
        let words = WidgetText::from(faint(part));
        words.into_galley(ui, Some(TextWrapMode::Extend), f32::INFINITY, TextStyle::Body).size().x
            <= ui.available_width()
    };
    if let Some(part) = shortenings(text).find(fits) {
        let response = ui.add(Label::new(faint(part)).extend());
        if part != text {
            response.on_hover_text(text);
        }
    }
}

/// Cuts a strip and a gap off the top of `rect`, and returns the strip.
pub fn split_top(rect: &mut Rect, height: f32, gap: f32) -> Rect {
    let strip = rect.with_max_y(rect.top() + height);
    rect.min.y += height + gap;
    strip
}

pub fn split_left(rect: &mut Rect, width: f32, gap: f32) -> Rect {
    let strip = rect.with_max_x(rect.left() + width);
    rect.min.x += width + gap;
    strip
}

/// A region of its own that takes no room in its parent.
pub fn child(ui: &mut Ui, salt: impl AsIdSalt, rect: Rect, layout: Layout) -> Ui {
    let mut child = ui.new_child(UiBuilder::new().id_salt(salt).max_rect(rect).layout(layout));
    child.shrink_clip_rect(rect.expand(4.0));
    child
}

/// A rounded panel. Its content may draw up to its edges.
pub fn card(ui: &mut Ui, salt: impl AsIdSalt, rect: Rect) -> Ui {
    ui.painter().rect_filled(rect, CARD_RADIUS, Theme::of(ui).ink.paper);
    let mut inside = child(ui, salt, rect.shrink2(vec2(10.0, 7.0)), Layout::top_down(Align::Min));
    inside.set_clip_rect(rect.intersect(ui.clip_rect()));
    inside
}

/// One line of controls: `right` is laid out first, from the right, and `left` gets the room that remains.
pub fn split_bar<T: ?Sized>(
    ui: &mut Ui,
    shared: &mut T,
    left: impl FnOnce(&mut Ui, &mut T),
    right: impl FnOnce(&mut Ui, &mut T),
) {
    let size = vec2(ui.available_width(), CONTROL_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.set_min_size(size);
        // egui knows a widget by its turn. Taken later, the left's would change with the right's, and lose a click.
        let mut first = ui.new_child(UiBuilder::new());
        right(ui, shared);
        first.set_style(ui.style().clone());
        let rest = ui.available_rect_before_wrap();
        left(&mut child(&mut first, "left", rest, Layout::left_to_right(Align::Center)), shared);
    });
}

/// Says in the middle of an empty region why it is empty.
pub fn message(ui: &mut Ui, rect: Rect, text: &str) {
    let room = Align2::CENTER_CENTER
        .align_size_within_rect(vec2((rect.width() - 24.0).clamp(1.0, 340.0), rect.height().max(1.0)), rect);
    let mut ui =
        child(ui, text, room, Layout::centered_and_justified(egui::Direction::TopDown).with_cross_justify(false));
    ui.add(Label::new(RichText::new(text).weak()).wrap());
}

#[cfg(test)]
mod tests {
    use egui_kittest::Harness;
    use egui_kittest::kittest::Queryable as _;

    use super::*;

    #[derive(Default)]
    struct Bar {
        has_note: bool,
        is_clicked: bool,
    }

    #[test]
    fn a_click_on_the_left_of_a_bar_outlasts_a_change_on_its_right() {
        let right = |ui: &mut Ui, bar: &mut Bar| {
            if bar.has_note {
                ui.label("Busy");
            }
        };
        let draw = |ui: &mut Ui, bar: &mut Bar| {
            split_bar(ui, bar, |ui, bar| bar.is_clicked |= ui.button("Tab").clicked(), right);
        };
        let mut harness = Harness::builder().with_step_dt(0.02).build_ui_state(draw, Bar::default());
        let (pos, button) = (harness.get_by_label("Tab").rect().center(), egui::PointerButton::Primary);
        harness.hover_at(pos);
        for pressed in [true, false] {
            harness.event(egui::Event::PointerButton { pos, button, pressed, modifiers: egui::Modifiers::NONE });
            harness.run_steps(2);
            harness.state_mut().has_note = true;
            harness.run_steps(2);
        }
        assert!(harness.state().is_clicked);
    }
}
