//! One track in a list. Its parts are cut from the two ends, and the text gets what remains.

use std::ops::Range;
use std::sync::Arc;

use egui::{
    Align, Align2, Color32, Galley, Layout, Painter, Rangef, Rect, Response, Role, Sense, Stroke, StrokeKind,
    TextureHandle, Ui, WidgetInfo, pos2, vec2,
};
use lucide_icons::Icon;

use super::{child, faint, heading, icon_button, meter, split_left};
use crate::analysis::Pulse;
use crate::chart::{drawable, elided, regular};
use crate::library::Track;
use crate::ui::theme::{RADIUS, SMALL_TEXT, TEXT, Theme, icon_font};

pub const ROW_HEIGHT: f32 = 46.0;
const LINE_HEIGHT: f32 = 17.0;
const COVER_SIDE: f32 = 34.0;
const GAP: f32 = 8.0;
const MARGIN: egui::Vec2 = vec2(7.0, 6.0);
const NUMBER_WIDTH: f32 = 16.0;
const NUMBER_GAP: f32 = 6.0;
const LEAST_PLACE_WIDTH: f32 = 3.0;

pub struct Row {
    pub response: Response,
    painter: Painter,
    theme: &'static Theme,
    accent: Option<Color32>,
    /// What has not been used yet.
    room: Rect,
    /// How much less of that the second line has.
    detail_inset: f32,
}

impl Row {
    pub fn new(ui: &mut Ui, name: &str, accent: Option<Color32>, sense: Sense) -> Self {
        Self::of_height(ui, name, ROW_HEIGHT, accent, sense)
    }

    fn of_height(ui: &mut Ui, name: &str, height: f32, accent: Option<Color32>, sense: Sense) -> Self {
        let theme = Theme::of(ui);
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), sense);
        response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, accent.is_some(), name));
        let is_lit = response.contains_pointer() || response.has_focus() || response.context_menu_opened();
        let fill = accent.map(|accent| theme.wash(accent)).or(is_lit.then(|| theme.control.gamma_multiply(0.55)));
        fill.into_iter().for_each(|fill| _ = ui.painter().rect_filled(rect, RADIUS, fill));
        Self { response, painter: ui.painter().clone(), theme, accent, room: rect.shrink2(MARGIN), detail_inset: 0.0 }
    }

    fn take_right(&mut self, width: f32) -> Rect {
        let part = self.room.with_min_x(self.room.right() - width);
        self.room.max.x -= width + GAP;
        part
    }

    pub fn cover(&mut self, picture: Option<TextureHandle>) {
        let rect =
            Rect::from_center_size(split_left(&mut self.room, COVER_SIDE, GAP).center(), vec2(COVER_SIDE, COVER_SIDE));
        match picture {
            Some(picture) => {
                let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                self.painter
                    .add(egui::epaint::RectShape::filled(rect, 4.0, Color32::WHITE).with_texture(picture.id(), whole));
            }
            None => {
                self.painter.rect_filled(rect, 4.0, self.theme.idle.gamma_multiply(0.22));
                self.painter.text(
                    rect.center(),
                    Align2::CENTER_CENTER,
                    Icon::Music.unicode(),
                    icon_font(14.0),
                    self.theme.idle,
                );
            }
        }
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
        let (end, text) = (
            self.take_right(if pulse.is_unsure() { 30.0 } else { 24.0 }).right_center(),
            pulse.bpm_in_figures().unwrap_or_default(),
        );
        self.painter.text(end, Align2::RIGHT_CENTER, text, regular(TEXT - 0.5), self.theme.ink.faint);
    }

    /// With a third line, or more, under all of its parts but the number.
    pub fn with_footnote(ui: &mut Ui, name: &str, text: &str, accent: Option<Color32>, sense: Sense) -> Self {
        let (colour, indent) = (accent.unwrap_or(Theme::of(ui).ink.faint), NUMBER_WIDTH + NUMBER_GAP);
        let galley = ui.painter().layout(
            text.into(),
            regular(SMALL_TEXT),
            colour,
            ui.available_width() - 2.0 * MARGIN.x - indent,
        );
        let height = if text.is_empty() { 0.0 } else { galley.size().y + 2.0 };
        let mut row = Self::of_height(ui, name, ROW_HEIGHT + height, accent, sense);
        row.room.max.y -= height;
        row.painter.galley(row.room.left_bottom() + vec2(indent, 2.0), galley, colour);
        row
    }

    fn picture_width(&self) -> f32 {
        (0.24 * self.room.width()).clamp(30.0, 50.0)
    }

    fn nearness(&self, span: Rangef, share: f32) {
        let rail = Rect::from_x_y_ranges(span, Rangef::point(self.room.bottom() - 2.0));
        meter(&self.painter, self.theme, rail, share, self.theme.ink.other);
    }

    /// The track as a frame with a passage filled in where it lies, over a bar for its nearness. They are beside the
    /// second line alone, since the title has the passage's times to hold.
    pub fn place(&mut self, track: &Track, span_s: &Range<f64>, nearness: f32) {
        let (width, ink) = (self.picture_width(), &self.theme.ink);
        let corner = pos2(self.room.right() - width, self.room.top() + LINE_HEIGHT + 2.0);
        let frame = Rect::from_min_size(corner, vec2(width, 7.0));
        self.painter.rect_stroke(frame, 0.0, Stroke::new(1.0, ink.faint.gamma_multiply(0.5)), StrokeKind::Inside);
        let duration_s = track.duration_s().unwrap_or(span_s.end);
        let [start, end] = [span_s.start, span_s.end].map(|time_s| (time_s / duration_s) as f32 * width);
        let length = (end - start).clamp(LEAST_PLACE_WIDTH, width);
        let part = Rect::from_min_size(corner + vec2(start.min(width - length), 0.0), vec2(length, frame.height()));
        self.painter.rect_filled(part, 0.0, self.accent.unwrap_or(ink.faint.gamma_multiply(0.65)));
        self.nearness(frame.x_range(), nearness);
        self.detail_inset = width + GAP;
    }

    /// The track's rhythm glyph, with a bar for its nearness under it if there is one.
    pub fn glyph(&mut self, track: &Track, nearness: Option<f32>) {
        let mut rect = self.take_right(self.picture_width()).shrink2(vec2(0.0, 9.0));
        if let Some(share) = nearness {
            self.nearness(rect.x_range(), share);
            rect = rect.translate(vec2(0.0, -5.0));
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
        let (ink, width) = (&self.theme.ink, self.room.width());
        let paint = |line: f32, left: f32, galley: Arc<Galley>| {
            let (middle, size) = (self.room.top() + (line + 0.5) * LINE_HEIGHT, galley.size());
            self.painter.galley(pos2(left, middle - size.y / 2.0), galley, ink.text);
            left + size.x
        };
        let colour = if is_dimmed { ink.faint } else { ink.text };
        let ending = elided(&self.painter, ending, regular(TEXT), colour, width);
        let title = elided(&self.painter, title, regular(TEXT), colour, width - ending.size().x);
        paint(0.0, paint(0.0, self.room.left(), title), ending);
        paint(
            1.0,
            self.room.left(),
            elided(&self.painter, detail, regular(SMALL_TEXT), ink.faint, width - self.detail_inset),
        );
        self.response
    }
}

/// Lets a row be dragged with `payload`. Returns the place and payload of another row that has been dropped on it.
pub fn dropped_on<T: Clone + Send + Sync + 'static>(
    ui: &Ui,
    row: &Response,
    place: usize,
    payload: T,
) -> Option<(usize, T)> {
    row.dnd_set_drag_payload((place, payload));
    let from = row.dnd_hover_payload::<(usize, T)>().map(|dragged| dragged.0).filter(|&from| from != place)?;
    let edge = if from < place { row.rect.bottom() - 1.0 } else { row.rect.top() + 1.0 };
    ui.painter().hline(row.rect.x_range(), edge, Stroke::new(2.0, Theme::of(ui).ink.other));
    row.dnd_release_payload::<(usize, T)>().map(|dragged| (from, dragged.1.clone()))
}

/// What a row has no room for.
pub fn details_ui(ui: &mut Ui, track: &Track, pulse: Pulse) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.label(heading(&track.title()));
    let tags: Vec<&str> =
        [&track.tags.artist, &track.tags.album, &track.tags.genre].into_iter().flatten().map(String::as_str).collect();
    if !tags.is_empty() {
        ui.label(drawable(&tags.join(" · ")));
    }
    pulse.in_words().map(|words| ui.label(words));
    ui.label(faint(track.address().to_string_lossy()));
}
