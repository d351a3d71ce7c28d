//! A figure as a PNG or an SVG fit for print: on white, with its title, axes, legend, colour bar and parameters.

use std::f32::consts::FRAC_PI_2;
use std::ops::RangeInclusive;
use std::sync::Arc;

use egui::epaint::TextShape;
use egui::{
    Align2, Color32, ColorImage, Context, FullOutput, Painter, Pos2, RawInput, Rect, Stroke, StrokeKind, Vec2,
    ViewportId, pos2, vec2,
};
use serde::{Deserialize, Serialize};

use super::lanes::{LANE_GAP, lane_height};
use super::print::{paint_plot, paint_x_ticks};
use super::raster::{self, Textures};
use super::svg::Drawing;
use super::{Canvas, Ink, Texture, Ticks, elided, fonts, paint_colour_bar, regular, strong};
use crate::inspect::{Class, Figure, Image, Lane, Levels, Scale, Unit};

const INK: Ink = Ink::LIGHT;
const MARGIN: f32 = 18.0;
/// The page is laid out in about this many points squared, so text keeps its proportion at any size.
const AREA: f32 = 640.0 * 500.0;
/// 300 to the inch.
const PIXELS_PER_METRE: u32 = 11_811;
/// What a lane adds to the height of a picture.
const LANE_PIXELS: u32 = 75;
/// For the names of lanes.
const LEAST_LEFT_MARGIN: f32 = 52.0;
const MAKER: &str = concat!("Tactus ", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PixelSize {
    pub width: u32,
    pub height: u32,
}

#[derive(Clone, Copy)]
pub struct Page {
    pub size: PixelSize,
    /// Without the title and the parameters, which a printed caption would repeat. The file's metadata keeps them.
    pub is_bare: bool,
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
        if figure.image.is_some() && is_matrix { Self::SQUARE } else { Self::WIDE }.with_lanes(figure.lanes.len())
    }

    pub fn with_lanes(self, count: usize) -> Self {
        Self { height: self.height + LANE_PIXELS * count as u32, ..self }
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
    let label = |share: f32, text: &str| {
        let place = pos2(bar.right() + 5.0, bar.bottom() - share * bar.height());
        painter.hline(bar.right()..=bar.right() + 3.0, place.y, Stroke::new(0.6, INK.faint));
        painter.text(place, Align2::LEFT_CENTER, text, regular(11.0), INK.faint);
    };
    match image.levels {
        Levels::Between { faintest, strongest } if faintest != strongest => {
            let scale = Scale::plain("", "", faintest.min(strongest).into()..faintest.max(strongest).into());
            let ticks = Ticks::upright(&scale, &scale.span, bar.height() / 2.0);
            ticks
                .values()
                .for_each(|value| label((value as f32 - faintest) / (strongest - faintest), &ticks.text(value)));
        }
        _ => [(0.0, "least"), (1.0, "most")].into_iter().for_each(|(share, text)| label(share, text)),
    }
    let suffix = if image.levels == Levels::EachRow { ", scaled within each row" } else { "" };
    paint_upright(painter, pos2(bar.right() + 52.0, bar.center().y), &format!("{}{suffix}", image.label), bar.height());
}

/// Returns what is left of the room.
fn paint_words(painter: &Painter, figure: &Figure, mut room: Rect) -> Rect {
    painter.galley(room.min, elided(painter, figure.title, strong(16.0), INK.text, room.width()), INK.text);
    let subject = elided(painter, &figure.subject, regular(12.5), INK.text, room.width());
    painter.galley(room.min + vec2(0.0, 22.0), subject, INK.text);
    let caption = painter.layout(caption(figure), regular(9.0), INK.faint, room.width());
    (room.min.y, room.max.y) = (room.min.y + 50.0, room.max.y - caption.size().y - 10.0);
    painter.galley(room.left_bottom() + vec2(0.0, 10.0), caption, INK.faint);
    room
}

fn paint_page(painter: &Painter, figure: &Figure, texture: Option<&Texture>, page: Rect, is_bare: bool) {
    let mut room = if is_bare { page.shrink(MARGIN / 2.0) } else { paint_words(painter, figure, page.shrink(MARGIN)) };
    room.min.y += paint_legend(painter, figure, room);

    let mut rect = room;
    rect.max -= vec2(if figure.image.is_some() { 84.0 } else { 12.0 }, 40.0);
    let mut heights: Vec<f32> = figure.lanes.iter().map(|lane| lane_height(lane, rect.height())).collect();
    let squeeze = (0.7 * rect.height() / heights.iter().sum::<f32>().max(1.0)).min(1.0);
    heights.iter_mut().for_each(|height| *height *= squeeze);
    rect.max.y -= heights.iter().sum::<f32>();
    let margin = 22.0 + Ticks::upright(&figure.y, &figure.y.span, rect.height()).margin(painter);
    let margin = if figure.lanes.is_empty() { margin } else { margin.max(LEAST_LEFT_MARGIN) };
    rect.min.x += margin;
    if figure.image.is_some()
        && figure.x.key == figure.y.key
        && (figure.x.length() / figure.y.length() - 1.0).abs() < 0.01
    {
        rect = Rect::from_center_size(rect.center(), Vec2::splat(rect.size().min_elem()));
    }
    let canvas = Canvas { painter, ink: &INK, rect, x: &figure.x, y: &figure.y };
    let name_axis = |figure: &Figure, rect: Rect| {
        paint_upright(painter, pos2(rect.left() - margin + 7.0, rect.center().y), &figure.y.label, rect.height());
    };
    paint_plot(&canvas, figure, texture);
    name_axis(figure, rect);
    let mut bottom = rect.bottom();
    for (lane, height) in figure.lanes.iter().zip(heights) {
        let gap = if matches!(lane, Lane::Plot(_)) { 3.0 * LANE_GAP } else { LANE_GAP };
        let rect = Rect::from_x_y_ranges(rect.x_range(), bottom + gap..=bottom + height);
        Canvas { rect, ..canvas }.paint_lane(lane);
        if let Lane::Plot(figure) = lane {
            name_axis(figure, rect);
        }
        bottom += height;
    }
    paint_x_ticks(&canvas, bottom);
    let label = elided(painter, &figure.x.label, regular(12.0), INK.text, rect.width());
    painter.galley(pos2(rect.center().x - label.size().x / 2.0, bottom + 23.0), label, INK.text);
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

fn lay_out(figure: &Figure, Page { size, is_bare }: Page) -> Laid {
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
        paint_page(ui.painter(), figure, texture.as_ref(), page, is_bare);
    });
    Laid { context, output, page }
}

fn draw(figure: &Figure, page @ Page { size, .. }: Page) -> ColorImage {
    let Laid { context, output, .. } = lay_out(figure, page);
    let pixels_per_point = output.pixels_per_point;
    let (mut textures, mut canvas) =
        (Textures::default(), ColorImage::filled([size.width as usize, size.height as usize], INK.paper));
    textures.update(output.textures_delta);
    raster::render(&context.tessellate(output.shapes, pixels_per_point), &textures, pixels_per_point, &mut canvas);
    canvas
}

/// The parameters are in the file's text as well as under the figure.
pub fn to_png(figure: &Figure, page @ Page { size, .. }: Page) -> Vec<u8> {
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
            draw(figure, page).pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]).collect();
        encoder.write_header()?.write_image_data(&rgb)
    };
    encode().expect("the size is the picture's own, and memory can be written to");
    bytes
}

/// Text stays text and lines stay lines. A matrix is an embedded picture with a pixel for each cell.
pub fn to_svg(figure: &Figure, page @ Page { size, .. }: Page) -> Vec<u8> {
    let Laid { mut output, page, .. } = lay_out(figure, page);
    output.textures_delta.clear();
    let inches = [size.width, size.height].map(|pixels| pixels as f32 / 300.0);
    let mut drawing = Drawing::new(page, inches, &format!("{}: {}", figure.title, figure.subject), &caption(figure));
    output.shapes.iter().for_each(|shape| drawing.add(shape, figure.image.as_ref()));
    drawing.finish().into_bytes()
}
