//! How a figure looks: its fonts, colours, ticks and peak labels, which the window shares, and the printed page.

mod canvas;
mod colours;
mod fonts;
mod form;
mod ink;
mod lanes;
mod page;
mod print;
mod raster;
mod svg;
#[cfg(test)]
mod tests;
mod ticks;

pub use canvas::{Canvas, LABEL_SIDES};
pub use colours::{Texture, paint_colour_bar};
pub use fonts::{drawable, elided, fonts, regular, shortened, strong};
pub use form::Form;
pub use ink::{CLASSES, Ink, hex};
pub use page::{Page, PixelSize};
pub use ticks::{LONGEST_NAME, TICK_SIZE, Ticks};
