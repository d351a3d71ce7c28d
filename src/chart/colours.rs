//! A figure's image as a texture, and the bar that explains its colours.

use egui::epaint::Mesh;
use egui::{Color32, ColorImage, Context, Painter, Rect, TextureHandle, TextureId, TextureOptions};

use crate::inspect::{Image, Palette};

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
            ColorImage::new([image.values.ncols(), image.values.nrows()], pixels),
            options,
        ))
    }

    pub fn id(&self) -> TextureId {
        self.0.id()
    }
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
