//! egui's shapes as SVG, so that one layout serves both kinds of picture.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use egui::epaint::{ClippedShape, ColorMode, Mesh, TextShape};
use egui::{Color32, FontFamily, Pos2, Rect, Shape, TextureId};

use super::drawable;
use crate::inspect::Image;

/// Even uncompressed, a picture of so many stays far below the 10 MB that libxml2 reads for an attribute.
const MOST_PIXELS: usize = 1 << 20;

pub struct Drawing {
    page: Rect,
    elements: Vec<String>,
    /// What the open group is clipped to.
    clip: Rect,
}

fn escaped(text: &str) -> String {
    let is_forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The attributes for a `fill` or a `stroke`.
fn paint(what: &str, colour: Color32) -> String {
    match colour.to_srgba_unmultiplied() {
        [.., 0] => format!(r#"{what}="none""#),
        [red, green, blue, 255] => format!(r##"{what}="#{red:02x}{green:02x}{blue:02x}""##),
        [red, green, blue, opacity] => format!(
            r#"{} {what}-opacity="{:.2}""#,
            paint(what, Color32::from_rgb(red, green, blue)),
            f32::from(opacity) / 255.0
        ),
    }
}

fn frame(rect: Rect) -> String {
    format!(r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#, rect.left(), rect.top(), rect.width(), rect.height())
}

fn polyline(points: &[Pos2], width: f32, colour: Color32) -> String {
    let points: Vec<String> = points.iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect();
    format!(
        r#"<polyline points="{}" fill="none" {} stroke-width="{width}" stroke-linejoin="round"/>"#,
        points.join(" "),
        paint("stroke", colour)
    )
}

fn text(TextShape { pos, galley, angle, .. }: &TextShape) -> String {
    let Some(format) = galley.job.sections.first().map(|section| &section.format) else { return String::new() };
    let weight = if format.font_id.family == FontFamily::Proportional { "" } else { r#" font-weight="600""# };
    let turn = if *angle == 0.0 {
        String::new()
    } else {
        format!(r#" transform="rotate({:.0} {:.2} {:.2})""#, angle.to_degrees(), pos.x, pos.y)
    };
    let rows = galley.rows.iter().filter_map(|row| {
        let start = *pos + row.pos.to_vec2() + row.glyphs.first()?.pos.to_vec2();
        // The words are laid out in the order of drawing, and reordering them again gives back that of reading.
        let words = escaped(&drawable(
            if galley.rows.len() == 1 && !galley.elided { galley.text().into() } else { row.text() }.trim_end(),
        ));
        let (size, fill) = (format.font_id.size, paint("fill", format.color));
        Some(format!(
            r#"<text x="{:.2}" y="{:.2}" font-size="{size}"{weight} {fill}{turn}>{words}</text>"#,
            start.x, start.y
        ))
    });
    rows.collect()
}

/// `pixels` run from the top left. Each strip lies under the next by a row, so that no seam shows.
fn picture(rect: Rect, width: usize, pixels: &[[u8; 4]]) -> String {
    let (rows, step) = (pixels.len() / width, (MOST_PIXELS / width).max(1));
    let strip = |first: usize| {
        let end = rows.min(first + step + 1);
        let [top, bottom] = [first, end].map(|row| rect.top() + rect.height() * row as f32 / rows as f32);
        embedded(Rect::from_x_y_ranges(rect.x_range(), top..=bottom), width, &pixels[first * width..end * width])
    };
    (0..rows).step_by(step).map(strip).collect::<Vec<_>>().join("\n")
}

fn embedded(rect: Rect, width: usize, pixels: &[[u8; 4]]) -> String {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (pixels.len() / width) as u32);
    encoder.set_color(png::ColorType::Rgba);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels.as_flattened()));
    written.expect("the size is the picture's own, and memory can be written to");
    let sharp = r#"preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated""#;
    format!(r#"<image {} {sharp} xlink:href="data:image/png;base64,{}"/>"#, frame(rect), BASE64.encode(bytes))
}

/// A page has two: its image, and the upright colour bar, which is four corners for each colour.
fn mesh(mesh: &Mesh, image: Option<&Image>) -> String {
    match image.filter(|_| mesh.texture_id != TextureId::default()) {
        Some(image) => picture(mesh.calc_bounds(), image.values.ncols(), &image.pixels()),
        None => picture(
            mesh.calc_bounds(),
            1,
            &mesh.vertices.iter().step_by(4).rev().map(|corner| corner.color.to_array()).collect::<Vec<_>>(),
        ),
    }
}

impl Drawing {
    pub fn new(page: Rect, [width_in, height_in]: [f32; 2], title: &str, description: &str) -> Self {
        let spaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
        let size = format!(
            r#"width="{width_in:.2}in" height="{height_in:.2}in" viewBox="0 0 {:.2} {:.2}""#,
            page.width(),
            page.height()
        );
        let elements = vec![
            format!(r#"<svg {spaces} {size} font-family="Inter, Helvetica, Arial, sans-serif">"#),
            format!("<title>{}</title><desc>{}</desc>", escaped(title), escaped(description)),
            format!(r#"<rect {} fill="white"/><g>"#, frame(page)),
        ];
        Self { page, elements, clip: page }
    }

    pub fn add(&mut self, ClippedShape { clip_rect, shape, .. }: &ClippedShape, image: Option<&Image>) {
        let (clip, id) = (clip_rect.intersect(self.page), self.elements.len());
        if std::mem::replace(&mut self.clip, clip) != clip {
            self.elements.push(format!(
                r#"</g><clipPath id="c{id}"><rect {}/></clipPath><g clip-path="url(#c{id})">"#,
                frame(clip)
            ));
        }
        self.elements.push(match shape {
            Shape::Text(shape) => text(shape),
            Shape::Mesh(shape) => mesh(shape, image),
            Shape::LineSegment { points, stroke } => polyline(points, stroke.width, stroke.color),
            Shape::Path(path) if let ColorMode::Solid(colour) = path.stroke.color => {
                polyline(&path.points, path.stroke.width, colour)
            }
            Shape::Circle(circle) => {
                format!(
                    r#"<circle cx="{:.2}" cy="{:.2}" r="{:.2}" {}/>"#,
                    circle.center.x,
                    circle.center.y,
                    circle.radius,
                    paint("fill", circle.fill)
                )
            }
            Shape::Rect(shape) => {
                let (fill, stroke) = (paint("fill", shape.fill), paint("stroke", shape.stroke.color));
                format!(r#"<rect {} {fill} {stroke} stroke-width="{}"/>"#, frame(shape.rect), shape.stroke.width)
            }
            _ => return,
        });
    }

    pub fn finish(self) -> String {
        self.elements.join("\n") + "\n</g></svg>\n"
    }
}
