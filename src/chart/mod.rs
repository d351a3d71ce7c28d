//! Draws figures, with the same code for the window and for a printed page.

mod fonts;
mod ink;
mod page;
mod plot;
mod raster;
mod ticks;

pub use fonts::{drawable, elided, fonts, regular, strong};
pub use ink::{Ink, hex};
pub use page::{PixelSize, to_png};
pub use plot::{Plot, Texture, paint_colour_bar};
