use egui::Context;

use crate::chart::Texture;
use crate::inspect::Figure;

/// A figure that is ready to be painted.
pub struct Drawn {
    pub figure: Figure,
    pub texture: Option<Texture>,
}

impl Drawn {
    pub fn new(context: &Context, figure: Figure) -> Self {
        Self { texture: figure.image.as_ref().map(|image| Texture::new(context, image)), figure }
    }
}
