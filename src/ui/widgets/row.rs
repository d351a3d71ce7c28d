//! One track in a list. Its parts are cut from the two ends, and the text gets what remains.

use std::ops::Range;
use std::sync::Arc;

use egui::{
    Align, Align2, Color32, Galley, Layout, Painter, Rangef, Rect, Response, Role, Sense, Stroke, StrokeKind,
    TextureHandle, Ui, WidgetInfo, pos2, vec2,
};
use lucide_icons::Icon;

use super::layout::shortenings;
use super::{child, faint, heading, icon_button, meter, split_left};
use crate::analysis::Pulse;
use crate::chart::{drawable, elided, regular};
use crate::library::Track;
use crate::ui::theme::{RADIUS, SMALL_TEXT, TEXT, Theme, icon_font};
use crate::work::{Label, Labels};

pub const ROW_HEIGHT: f32 = 46.0;
const LINE_HEIGHT: f32 = 17.0;
const COVER_SIDE: f32 = 34.0;
const GAP: f32 = 8.0;
const MARGIN: egui::Vec2 = vec2(7.0, 6.0);
const NUMBER_WIDTH: f32 = 16.0;
const NUMBER_GAP: f32 = 6.0;
const LEAST_PLACE_WIDTH: f32 = 3.0;
const HEART_WIDTH: f32 = 12.0;
const CHIP_HEIGHT: f32 = 15.0;
const CHIP_PADDING: f32 = 5.0;
const LEAST_CHIP_WIDTH: f32 = 44.0;
/// Less of a second line than this would be a few letters and an ellipsis.
const LEAST_DETAIL_WIDTH: f32 = 28.0;

pub struct Row {
    pub response: Response,
    painter: Painter,
    theme: &'static Theme,
    accent: Option<Color32>,
    /// What has not been used yet.
    room: Rect,
    /// How much less of that each line has at the right, and the second at the left.
    insets: [f32; 2],
    detail_indent: f32,
}

impl Row {
    pub fn new(ui: &mut Ui, name: &str, accent: Option<Color32>, sense: Sense) -> Self {
        Self::of_height(ui, name, ROW_HEIGHT, accent, sense)
    }

    pub fn of_height(ui: &mut Ui, name: &str, height: f32, accent: Option<Color32>, sense: Sense) -> Self {
        let theme = Theme::of(ui);
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), sense);
        response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, accent.is_some(), name));
        let is_lit = response.contains_pointer() || response.has_focus() || response.context_menu_opened();
        let fill = accent.map(|accent| theme.wash(accent)).or(is_lit.then(|| theme.control.gamma_multiply(0.55)));
        if let Some(fill) = fill {
            ui.painter().rect_filled(rect, RADIUS, fill);
        }
        Self {
            response,
            painter: ui.painter().clone(),
            theme,
            accent,
            room: rect.shrink2(MARGIN),
            insets: [0.0; 2],
            detail_indent: 0.0,
        }
    }

    fn take_right(&mut self, width: f32) -> Rect {
        let part = self.room.with_min_x(self.room.right() - width);
        self.room.max.x -= width + GAP;
        part
    }

    /// From one line alone, so that nothing beside the second takes room from the title.
    fn take_from_line(&mut self, line: usize, width: f32) -> Rect {
        let corner = self.room.right_top() + vec2(-self.insets[line] - width, line as f32 * LINE_HEIGHT);
        self.insets[line] += width + GAP;
        Rect::from_min_size(corner, vec2(width, LINE_HEIGHT))
    }

    /// For a control at the right.
    pub fn room_for(&mut self, ui: &mut Ui, width: f32) -> Ui {
        let rect = self.take_right(width);
        child(ui, self.response.id, rect, Layout::right_to_left(Align::Center))
    }

    pub fn cover(&mut self, picture: Option<TextureHandle>) {
        let centre = split_left(&mut self.room, COVER_SIDE, GAP).center();
        paint_cover(&self.painter, self.theme, Rect::from_center_size(centre, egui::Vec2::splat(COVER_SIDE)), picture);
    }

    /// As many as there is room for, from the left. Returns how much that took.
    pub fn paint_labels<'a>(&self, rect: Rect, all: &Labels, own: impl Iterator<Item = &'a Label>) -> f32 {
        let (mut room, mut own) = (rect, own.collect::<Vec<_>>());
        own.sort_by_key(|label| !label.is_favourite());
        for (place, label) in own.iter().enumerate() {
            if label.is_favourite() {
                paint_heart(&self.painter, split_left(&mut room, HEART_WIDTH, 5.0).center(), self.theme.danger);
                continue;
            }
            let (colour, font) = (self.theme.classes[all.shade(label)], regular(SMALL_TEXT - 1.0));
            let ink = colour.lerp_to_gamma(self.theme.ink.text, 0.45);
            let more_width = if place + 1 < own.len() { 20.0 } else { 0.0 };
            let text =
                elided(&self.painter, label.name(), font.clone(), ink, room.width() - more_width - 2.0 * CHIP_PADDING);
            if text.elided && (place > 1 || room.width() - more_width < LEAST_CHIP_WIDTH) {
                let at = split_left(&mut room, 16.0, 4.0).left_center();
                self.painter.text(
                    at,
                    Align2::LEFT_CENTER,
                    format!("+{}", own.len() - place),
                    font,
                    self.theme.ink.faint,
                );
                break;
            }
            let width = text.size().x + 2.0 * CHIP_PADDING;
            let chip = Rect::from_center_size(split_left(&mut room, width, 4.0).center(), vec2(width, CHIP_HEIGHT));
            self.painter.rect_filled(chip, 4.0, colour.gamma_multiply(0.24));
            self.painter.galley(chip.center() - text.size() / 2.0, text, ink);
        }
        room.left() - rect.left()
    }

    /// They begin the second line, in what its right end has left.
    pub fn labels(&mut self, all: &Labels, track: &Track) {
        let corner = self.room.left_top() + vec2(0.0, LINE_HEIGHT + 0.5);
        let room = Rect::from_min_size(corner, vec2(self.room.width() - self.insets[1], LINE_HEIGHT));
        self.detail_indent = self.paint_labels(room, all, all.of(track));
    }

    /// The row's place in its list, or a sign that it is playing.
    pub fn number(&mut self, number: usize, is_playing: bool) {
        let (centre, ink) = (split_left(&mut self.room, NUMBER_WIDTH, NUMBER_GAP).center(), &self.theme.ink);
        match is_playing {
            true => {
                self.painter.text(centre, Align2::CENTER_CENTER, Icon::Volume2.unicode(), icon_font(14.0), ink.other)
            }
            false => self.painter.text(centre, Align2::CENTER_CENTER, number, regular(SMALL_TEXT), ink.faint),
        };
    }

    pub fn icon(&mut self, icon: Icon) {
        let centre = self.take_right(12.0).center();
        self.painter.text(centre, Align2::CENTER_CENTER, icon.unicode(), icon_font(13.0), self.theme.ink.faint);
    }

    pub fn tempo(&mut self, pulse: Pulse) {
        let Some(text) = pulse.bpm_in_figures() else { return };
        let text = self.painter.layout_no_wrap(text, regular(SMALL_TEXT + 0.5), self.theme.ink.faint);
        let rect = self.take_from_line(0, text.size().x);
        self.painter.galley(rect.center() - text.size() / 2.0, text, self.theme.ink.faint);
    }

    /// With a third line under all of its parts but the number. Its last clauses go if there is no room for them.
    pub fn with_footnote(ui: &mut Ui, name: &str, text: &str, accent: Option<Color32>, sense: Sense) -> Self {
        let (colour, indent) = (accent.unwrap_or(Theme::of(ui).ink.faint), NUMBER_WIDTH + NUMBER_GAP);
        let width = ui.available_width() - 2.0 * MARGIN.x - indent;
        let line = |part: &str| elided(ui.painter(), part, regular(SMALL_TEXT), colour, width);
        let galley = shortenings(text).map(line).find(|galley| !galley.elided).unwrap_or_else(|| line(text));
        let height = if text.is_empty() { 0.0 } else { galley.size().y + 2.0 };
        let mut row = Self::of_height(ui, name, ROW_HEIGHT + height, accent, sense);
        row.room.max.y -= height;
        row.painter.galley(row.room.left_bottom() + vec2(indent, 2.0), galley, colour);
        row
    }

    fn picture_width(&self) -> f32 {
        (0.2 * self.room.width()).clamp(30.0, 46.0)
    }

    fn nearness(&self, span: Rangef, share: f32) {
        let rail = Rect::from_x_y_ranges(span, Rangef::point(self.room.bottom() - 2.0));
        meter(&self.painter, self.theme, rail, share, self.theme.ink.other);
    }

    /// The track as a frame with a passage filled in where it lies, over a bar for its nearness.
    pub fn place(&mut self, track: &Track, span_s: &Range<f64>, nearness: f32) {
        let (width, ink) = (self.picture_width(), &self.theme.ink);
        let corner = self.take_from_line(1, width).min + vec2(0.0, 2.0);
        let frame = Rect::from_min_size(corner, vec2(width, 7.0));
        self.painter.rect_stroke(frame, 0.0, Stroke::new(1.0, ink.faint.gamma_multiply(0.5)), StrokeKind::Inside);
        let duration_s = track.duration_s().unwrap_or(span_s.end);
        let [start, end] = [span_s.start, span_s.end].map(|time_s| (time_s / duration_s) as f32 * width);
        let length = (end - start).clamp(LEAST_PLACE_WIDTH, width);
        let part = Rect::from_min_size(corner + vec2(start.min(width - length), 0.0), vec2(length, frame.height()));
        self.painter.rect_filled(part, 0.0, self.accent.unwrap_or(ink.faint.gamma_multiply(0.65)));
        self.nearness(frame.x_range(), nearness);
    }

    /// The track's rhythm glyph, with a bar for its nearness under it if there is one.
    pub fn glyph(&mut self, track: &Track, nearness: Option<f32>) {
        let mut rect = self.take_from_line(1, self.picture_width()).shrink2(vec2(0.0, 2.0));
        if let Some(share) = nearness {
            self.nearness(rect.x_range(), share);
            (rect.min.y, rect.max.y) = (rect.top() - 3.0, rect.bottom() - 5.0);
        }
        let Some(summary) = track.summary() else { return };
        let last = (summary.glyph.len() - 1) as f32;
        let point =
            |(index, &level): (usize, &u8)| rect.lerp_inside(vec2(index as f32 / last, 1.0 - f32::from(level) / 255.0));
        let colour = self.accent.unwrap_or(self.theme.ink.faint.gamma_multiply(0.8));
        self.painter.line(summary.glyph.iter().enumerate().map(point).collect(), Stroke::new(1.2, colour));
    }

    /// A button that appears when the row is pointed at or marked. Returns whether it was clicked.
    pub fn button(&mut self, ui: &mut Ui, icon: Icon, name: &str) -> bool {
        if !self.response.contains_pointer() && self.accent.is_none() {
            return false;
        }
        let rect = self.take_right(16.0).expand2(vec2(5.0, 0.0));
        icon_button(&mut child(ui, (self.response.id, name), rect, Layout::left_to_right(Align::Center)), icon, name)
            .clicked()
    }

    pub fn text(self, title: &str, detail: &str, is_dimmed: bool) -> Response {
        self.text_ending(title, "", detail, is_dimmed)
    }

    /// With an ending to the title that is kept when that is cut.
    pub fn text_ending(self, title: &str, ending: &str, detail: &str, is_dimmed: bool) -> Response {
        let (ink, [width, detail_width]) = (&self.theme.ink, self.insets.map(|inset| self.room.width() - inset));
        let paint = |line: f32, left: f32, galley: Arc<Galley>| {
            let (middle, size) = (self.room.top() + (line + 0.5) * LINE_HEIGHT, galley.size());
            self.painter.galley(pos2(left, middle - size.y / 2.0), galley, ink.text);
            left + size.x
        };
        let colour = if is_dimmed { ink.faint } else { ink.text };
        let ending = elided(&self.painter, ending, regular(TEXT), colour, width);
        let title = elided(&self.painter, title, regular(TEXT), colour, width - ending.size().x);
        paint(0.0, paint(0.0, self.room.left(), title), ending);
        if let width @ LEAST_DETAIL_WIDTH.. = detail_width - self.detail_indent {
            let detail = elided(&self.painter, detail, regular(SMALL_TEXT), ink.faint, width);
            paint(1.0, self.room.left() + self.detail_indent, detail);
        }
        self.response
    }
}

pub fn paint_cover(painter: &Painter, theme: &Theme, rect: Rect, picture: Option<TextureHandle>) {
    match picture {
        Some(picture) => {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            painter.add(egui::epaint::RectShape::filled(rect, 4.0, Color32::WHITE).with_texture(picture.id(), whole));
        }
        None => {
            painter.rect_filled(rect, 4.0, theme.idle.gamma_multiply(0.22));
            painter.text(rect.center(), Align2::CENTER_CENTER, Icon::Music.unicode(), icon_font(14.0), theme.idle);
        }
    }
}

/// Filled, which the icons' own is not.
pub fn paint_heart(painter: &Painter, centre: egui::Pos2, colour: Color32) {
    for side in [-1.0, 1.0] {
        painter.circle_filled(centre + vec2(2.5 * side, -1.7), 3.0, colour);
    }
    let tip = [vec2(0.0, -2.0), vec2(4.7, 0.35), vec2(0.0, 5.0), vec2(-4.7, 0.35)].map(|corner| centre + corner);
    painter.add(egui::Shape::convex_polygon(tip.into(), colour, Stroke::NONE));
}

/// What a row has no room for.
pub fn details_ui(ui: &mut Ui, track: &Track, pulse: Pulse, labels: &Labels) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.label(heading(&track.title()));
    let tags = [&track.tags.artist, &track.tags.composer, &track.tags.album, &track.tags.genre];
    let tags = tags.into_iter().flatten().map(String::as_str).collect::<Vec<_>>();
    for words in [tags, labels.of(track).map(Label::name).collect()].iter().filter(|words| !words.is_empty()) {
        ui.label(drawable(&words.join(" · ")));
    }
    if let Some(words) = pulse.in_words() {
        ui.label(words);
    }
    ui.label(faint(track.address().to_string_lossy()));
}
