//! The parts of a plot: axes, an image, lines, marks and a colour bar.

use egui::epaint::Mesh;
use egui::{
    Align2, Color32, ColorImage, Context, Painter, Pos2, Rect, Stroke, TextureHandle, TextureOptions, pos2, vec2,
};

use super::ticks::ticks;
use super::{Ink, elided, regular};
use crate::inspect::{Figure, Image, Line, Mark, Palette, Role, Scale, Span, Unit};

const TICK_SIZE: f32 = 11.0;
const LONGEST_NAME: f32 = 130.0;

/// An [`Image`] ready to be drawn.
#[derive(Clone)]
pub struct Texture(TextureHandle);

impl Texture {
    /// Cells that are larger than pixels keep their edges.
    pub fn new(context: &Context, image: &Image) -> Self {
        let pixels =
            image.pixels().into_iter().map(|[r, g, b, a]| Color32::from_rgba_premultiplied(r, g, b, a)).collect();
        let options = TextureOptions { magnification: egui::TextureFilter::Nearest, ..TextureOptions::LINEAR };
        Self(context.load_texture(
            "figure",
            ColorImage::new([image.values.width(), image.values.height()], pixels),
            options,
        ))
    }
}

/// A rectangle that shows these spans.
pub struct Plot<'a> {
    pub painter: &'a Painter,
    pub ink: &'a Ink,
    pub rect: Rect,
    pub x: &'a Scale,
    pub y: &'a Scale,
}

impl<'a> Plot<'a> {
    pub fn of(figure: &'a Figure, painter: &'a Painter, ink: &'a Ink, rect: Rect) -> Self {
        Self { painter, ink, rect, x: &figure.x, y: &figure.y }
    }

    /// The room that the ticks of a vertical axis need to its left.
    pub fn left_margin(painter: &Painter, y: &Scale, height: f32) -> f32 {
        let width = |text: &str| elided(painter, text, regular(TICK_SIZE), Color32::PLACEHOLDER, LONGEST_NAME).size().x;
        ticks(y, height / tick_spacing(y)).iter().map(|tick| width(&tick.text)).fold(12.0, f32::max) + 8.0
    }

    pub fn to_screen(&self, [x, y]: [f64; 2]) -> Pos2 {
        let [across, up] = [(x - self.x.span.start) / self.x.length(), (y - self.y.span.start) / self.y.length()];
        pos2(self.rect.left() + across as f32 * self.rect.width(), self.rect.bottom() - up as f32 * self.rect.height())
    }

    pub fn screen_x(&self, x: f64) -> f32 {
        self.to_screen([x, 0.0]).x
    }

    pub fn value_at(&self, position: Pos2) -> [f64; 2] {
        let across = f64::from((position.x - self.rect.left()) / self.rect.width());
        let up = f64::from((self.rect.bottom() - position.y) / self.rect.height());
        [self.x.span.start + across * self.x.length(), self.y.span.start + up * self.y.length()]
    }

    pub fn area(&self, x: &Span, y: &Span) -> Rect {
        Rect::from_two_pos(self.to_screen([x.start, y.start]), self.to_screen([x.end, y.end]))
    }

    pub fn clipped(&self) -> Painter {
        self.painter.with_clip_rect(self.rect)
    }

    /// Everything but titles and the colour bar.
    pub fn paint(&self, figure: &Figure, texture: Option<&Texture>) {
        self.paint_x_ticks(texture.is_none());
        self.paint_y_ticks();
        texture.into_iter().for_each(|texture| self.paint_image(figure, texture));
        self.paint_rules(&figure.rules);
        self.paint_lines(&figure.lines);
        self.paint_marks(&figure.marks, &figure.lines);
    }

    pub fn paint_x_ticks(&self, has_grid: bool) {
        let is_named = matches!(self.x.unit, Unit::Names(_));
        for tick in ticks(self.x, self.rect.width() / if is_named { 20.0 } else { 48.0 }) {
            let x = self.screen_x(tick.value);
            let reach =
                if has_grid { self.rect.y_range() } else { (self.rect.bottom()..=self.rect.bottom() + 3.0).into() };
            self.painter.vline(x, reach, Stroke::new(1.0, if has_grid { self.ink.grid } else { self.ink.faint }));
            // Names are spelt out up the side, so their numbers will do here.
            let text = if is_named { tick.value.to_string() } else { tick.text };
            self.painter.text(
                pos2(x, self.rect.bottom() + 5.0),
                Align2::CENTER_TOP,
                text,
                regular(TICK_SIZE),
                self.ink.faint,
            );
        }
    }

    pub fn paint_y_ticks(&self) {
        for tick in ticks(self.y, self.rect.height() / tick_spacing(self.y)) {
            let text = elided(self.painter, &tick.text, regular(TICK_SIZE), self.ink.faint, LONGEST_NAME);
            let end = pos2(self.rect.left() - 6.0, self.to_screen([0.0, tick.value]).y);
            self.painter.hline(end.x + 3.0..=self.rect.left(), end.y, Stroke::new(1.0, self.ink.grid));
            self.painter.galley(Align2::RIGHT_CENTER.anchor_size(end, text.size()).min, text, self.ink.faint);
        }
    }

    /// The figure may cover other spans than the plot, as it does while the user zooms.
    pub fn paint_image(&self, figure: &Figure, texture: &Texture) {
        let area = self.area(&figure.x.span, &figure.y.span);
        let shown = area.intersect(self.rect);
        let share = |point: Pos2| ((point - area.min) / area.size()).to_pos2();
        if shown.is_positive() {
            self.painter.image(
                texture.0.id(),
                shown,
                Rect::from_min_max(share(shown.min), share(shown.max)),
                Color32::WHITE,
            );
        }
    }

    pub fn paint_rules(&self, rules: &[f64]) {
        for &rule in rules {
            self.clipped().vline(
                self.screen_x(rule),
                self.rect.y_range(),
                Stroke::new(1.0, self.ink.faint.gamma_multiply(0.6)),
            );
        }
    }

    /// The first line is drawn on top.
    pub fn paint_lines(&self, lines: &[Line]) {
        for line in lines.iter().rev() {
            let mut points: Vec<Pos2> = line.points.iter().map(|&point| self.to_screen(point)).collect();
            points.dedup_by(|point, kept| point.distance(*kept) < 0.7);
            let width = if matches!(line.role, Role::Part(_)) { 1.0 } else { 1.5 };
            self.clipped().line(points, Stroke::new(width, self.ink.of(line.role)));
        }
    }

    /// As many as fit without touching each other or hiding the lines. The first is shown even if it hides a little.
    fn paint_marks(&self, marks: &[Mark], lines: &[Line]) {
        let segments = lines.iter().flat_map(|line| line.points.array_windows());
        let segments: Vec<Rect> =
            segments.map(|&[from, to]| Rect::from_two_pos(self.to_screen(from), self.to_screen(to))).collect();
        let hidden = |place: &Rect| segments.iter().filter(|segment| segment.intersects(*place)).count();
        let (mut taken, room) = (Vec::<Rect>::new(), self.rect.expand2(vec2(3.0, 5.0)));
        for mark in marks.iter().filter(|mark| self.x.span.contains(&mark.at[0])) {
            let (point, is_heading) = (self.to_screen(mark.at), mark.at[1] >= self.y.span.end);
            let texts = [mark.text.clone(), mark.text.replace(" · ", "\n")]
                .map(|text| self.painter.layout_no_wrap(text, regular(10.0), self.ink.text));
            let sides = [
                Align2::CENTER_BOTTOM,
                Align2::CENTER_TOP,
                Align2::LEFT_CENTER,
                Align2::RIGHT_CENTER,
                Align2::LEFT_BOTTOM,
                Align2::RIGHT_BOTTOM,
            ];
            let places = texts.iter().flat_map(|text| {
                let sides = if is_heading { &sides[1..2] } else { &sides };
                sides.iter().map(move |side| (side.anchor_size(point - 5.0 * side.to_sign(), text.size()), text))
            });
            let free = places.filter(|(place, _)| {
                room.contains_rect(*place) && !taken.iter().any(|other| other.intersects(place.expand(3.0)))
            });
            let best = free.min_by_key(|(place, _)| hidden(place));
            let Some((place, text)) = best.filter(|(place, _)| is_heading || taken.is_empty() || hidden(place) == 0)
            else {
                continue;
            };
            if !is_heading {
                self.painter.rect_filled(place.expand2(vec2(2.0, 0.0)), 3.0, self.ink.paper.gamma_multiply(0.8));
                self.painter.circle_filled(point, 2.3, self.ink.text);
            }
            self.painter.galley(place.min, text.clone(), self.ink.text);
            taken.push(place.union(Rect::from_center_size(point, vec2(5.0, 5.0))));
        }
    }
}

fn tick_spacing(y: &Scale) -> f32 {
    if matches!(y.unit, Unit::Names(_)) { 12.0 } else { 30.0 }
}

/// From the faintest colour at the left or bottom to the strongest at the right or top.
pub fn paint_colour_bar(painter: &Painter, rect: Rect, palette: Palette) {
    let (mut mesh, colours) = (Mesh::default(), palette.colours());
    for (step, [red, green, blue]) in (0u16..).zip(colours) {
        let [from, to] = [step, step + 1].map(|step| f32::from(step) / colours.len() as f32);
        let corners =
            if rect.width() > rect.height() { [[from, 0.0], [to, 1.0]] } else { [[0.0, 1.0 - to], [1.0, 1.0 - from]] };
        let [min, max] = corners.map(|share| rect.lerp_inside(egui::Vec2::from(share)));
        mesh.add_colored_rect(Rect::from_min_max(min, max), Color32::from_rgb(red, green, blue));
    }
    painter.add(mesh);
}
