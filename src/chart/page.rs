//! A figure as a PNG or an SVG fit for print: on white, with its title, axes, legend, colour bar and parameters.

use std::f32::consts::FRAC_PI_2;
use std::ops::RangeInclusive;
use std::sync::Arc;

use egui::epaint::TextShape;
use egui::{
    Align2, Color32, ColorImage, Context, FullOutput, Painter, Pos2, RawInput, Rect, Stroke, StrokeKind, ViewportId,
    pos2, vec2,
};
use serde::{Deserialize, Serialize};

use super::print::paint_figure;
use super::raster::{self, Textures};
use super::svg::Drawing;
use super::{Canvas, Ink, Texture, Ticks, elided, fonts, paint_colour_bar, regular, strong};
use crate::inspect::{Class, Figure, Image, Levels, Scale, Unit};
use crate::units::significant;

const INK: Ink = Ink::LIGHT;
const MARGIN: f32 = 18.0;
/// The page is laid out in about this many points squared, so text keeps its proportion at any size.
const AREA: f32 = 640.0 * 500.0;
/// 300 to the inch.
const PIXELS_PER_METRE: u32 = 11_811;
const MAKER: &str = concat!("Tactus ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PixelSize {
    pub width: u32,
    pub height: u32,
}

impl PixelSize {
    pub const SIDES: RangeInclusive<u32> = 200..=8000;
    pub const SQUARE: Self = Self { width: 2100, height: 2040 };
    pub const WIDE: Self = Self { width: 2100, height: 1320 };

    pub fn suiting(figure: &Figure) -> Self {
        let is_time = |scale: &Scale| {
            matches!(scale.unit, Unit::Clock | Unit::Counted(_) | Unit::Lag) || scale.key.starts_with("lag")
        };
        let is_matrix = (figure.x.unit == figure.y.unit && figure.x.unit != Unit::Plain)
            || (is_time(&figure.x) && is_time(&figure.y));
        if figure.image.is_some() && is_matrix { Self::SQUARE } else { Self::WIDE }
    }

    /// About how many pixels a matrix gets along each side.
    pub fn cells(self) -> usize {
        self.width.min(self.height) as usize * 3 / 4
    }
}

fn caption(figure: &Figure) -> String {
    let parameters = figure.parameters.iter().map(|parameter| format!("{}: {}", parameter.name, parameter.value));
    parameters.chain([MAKER.into()]).collect::<Vec<_>>().join("  ·  ")
}

fn paint_upright(painter: &Painter, centre: Pos2, text: &str, room: f32) {
    let text = elided(painter, text, regular(12.0), INK.text, room);
    let corner = centre + vec2(-text.size().y, text.size().x) / 2.0;
    painter.add(TextShape::new(corner, text, INK.text).with_angle(-FRAC_PI_2));
}

/// Of the lines, if there are several, and of the points' classes. Returns the height used.
fn paint_legend(painter: &Painter, figure: &Figure, room: Rect) -> f32 {
    const ROW: f32 = 16.0;
    let lines = figure.lines.iter().filter(|_| figure.lines.len() > 1).map(|line| (&line.name, INK.of(line.role), 2.0));
    let classes =
        figure.classes.iter().map(|Class { name, colour: [r, g, b] }| (name, Color32::from_rgb(*r, *g, *b), 7.0));
    let mut cursor = room.min;
    for (name, colour, thickness) in lines.chain(classes) {
        let text = elided(painter, name, regular(11.0), INK.text, room.width() / 2.0 - 34.0);
        if cursor.x + 20.0 + text.size().x > room.right() {
            cursor = pos2(room.left(), cursor.y + ROW);
        }
        painter.hline(cursor.x..=cursor.x + 15.0, cursor.y + 7.0, Stroke::new(thickness, colour));
        let width = text.size().x;
        painter.galley(cursor + vec2(20.0, 0.0), text, INK.text);
        cursor.x += width + 34.0;
    }
    if cursor == room.min { 0.0 } else { cursor.y + ROW + 6.0 - room.top() }
}

fn paint_scale(painter: &Painter, image: &Image, bar: Rect) {
    paint_colour_bar(painter, bar, image.palette);
    painter.rect_stroke(bar, 0.0, Stroke::new(0.6, INK.faint), StrokeKind::Outside);
    for step in 0..=4u8 {
        let share = f32::from(step) / 4.0;
        let text = match image.levels {
            Levels::Between { faintest, strongest } => significant(egui::lerp(faintest..=strongest, share)),
            Levels::EachRow => ["least", "", "", "", "most"][usize::from(step)].into(),
        };
        let place = pos2(bar.right() + 5.0, bar.bottom() - share * bar.height());
        painter.text(place, Align2::LEFT_CENTER, text, regular(11.0), INK.faint);
    }
    let suffix = if image.levels == Levels::EachRow { ", scaled within each row" } else { "" };
    paint_upright(painter, pos2(bar.right() + 52.0, bar.center().y), &format!("{}{suffix}", image.label), bar.height());
}

fn paint_page(painter: &Painter, figure: &Figure, texture: Option<&Texture>, page: Rect) {
    let mut room = page.shrink(MARGIN);
    painter.galley(room.min, elided(painter, figure.title, strong(16.0), INK.text, room.width()), INK.text);
    painter.galley(
        room.min + vec2(0.0, 22.0),
        elided(painter, &figure.subject, regular(12.5), INK.text, room.width()),
        INK.text,
    );
    room.min.y += 50.0;
    room.min.y += paint_legend(painter, figure, room);
    let caption = painter.layout(caption(figure), regular(9.0), INK.faint, room.width());
    room.max.y -= caption.size().y;
    painter.galley(room.left_bottom(), caption, INK.faint);

    let mut rect = room;
    rect.max -= vec2(if figure.image.is_some() { 84.0 } else { 8.0 }, 50.0);
    rect.min.x += 22.0 + Ticks::upright(&figure.y, &figure.y.span, rect.height()).margin(painter);
    paint_figure(&Canvas { painter, ink: &INK, rect, x: &figure.x, y: &figure.y }, figure, texture);
    painter.rect_stroke(rect, 0.0, Stroke::new(0.6, INK.faint), StrokeKind::Outside);
    let label = elided(painter, &figure.x.label, regular(12.0), INK.text, rect.width());
    painter.galley(pos2(rect.center().x - label.size().x / 2.0, rect.bottom() + 23.0), label, INK.text);
    paint_upright(painter, pos2(room.left() + 7.0, rect.center().y), &figure.y.label, rect.height());
    if let Some(image) = &figure.image {
        paint_scale(painter, image, Rect::from_x_y_ranges(rect.right() + 14.0..=rect.right() + 26.0, rect.y_range()));
    }
}

/// A page as shapes, in points.
struct Laid {
    context: Context,
    output: FullOutput,
    page: Rect,
}

fn lay_out(figure: &Figure, size: PixelSize) -> Laid {
    let pixels = vec2(size.width as f32, size.height as f32);
    let pixels_per_point = (pixels.x * pixels.y / AREA).sqrt().min(pixels.min_elem() / 340.0);
    let page = Rect::from_min_size(Pos2::ZERO, pixels / pixels_per_point);
    let context = Context::default();
    context.set_fonts(fonts());
    context.add_font_provider(Arc::new(egui_system_font_provider::SystemFontProvider::new()));
    context.set_theme(egui::Theme::Light);
    let mut input = RawInput { screen_rect: Some(page), max_texture_side: Some(8192), ..RawInput::default() };
    input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(pixels_per_point);
    let output = context.run_ui(input, |ui| {
        let texture = figure.image.as_ref().map(|image| Texture::new(ui.ctx(), image));
        paint_page(ui.painter(), figure, texture.as_ref(), page);
    });
    Laid { context, output, page }
}

fn draw(figure: &Figure, size: PixelSize) -> ColorImage {
    let Laid { context, output, .. } = lay_out(figure, size);
    let pixels_per_point = output.pixels_per_point;
    let (mut textures, mut canvas) =
        (Textures::default(), ColorImage::filled([size.width as usize, size.height as usize], INK.paper));
    textures.update(output.textures_delta);
    raster::render(&context.tessellate(output.shapes, pixels_per_point), &textures, pixels_per_point, &mut canvas);
    canvas
}

/// The parameters are in the file's text as well as under the figure.
pub fn to_png(figure: &Figure, size: PixelSize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.width, size.height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: PIXELS_PER_METRE,
        yppu: PIXELS_PER_METRE,
        unit: png::Unit::Meter,
    }));
    let encode = || {
        encoder.add_itxt_chunk("Title".into(), format!("{}: {}", figure.title, figure.subject))?;
        encoder.add_itxt_chunk("Description".into(), caption(figure))?;
        let rgb: Vec<u8> =
            draw(figure, size).pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]).collect();
        encoder.write_header()?.write_image_data(&rgb)
    };
    encode().expect("the size is the picture's own, and memory can be written to");
    bytes
}

/// Text stays text and lines stay lines. A matrix is an embedded picture with a pixel for each cell.
pub fn to_svg(figure: &Figure, size: PixelSize) -> Vec<u8> {
    let Laid { mut output, page, .. } = lay_out(figure, size);
    output.textures_delta.clear();
    let inches = [size.width, size.height].map(|pixels| pixels as f32 / 300.0);
    let mut drawing = Drawing::new(page, inches, &format!("{}: {}", figure.title, figure.subject), &caption(figure));
    output.shapes.iter().for_each(|shape| drawing.add(shape, figure.image.as_ref()));
    drawing.finish().into_bytes()
}
