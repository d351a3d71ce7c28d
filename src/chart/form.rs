//! The kinds of file that a figure is exported as.

use super::page::{Page, PixelSize, to_png, to_svg};
use crate::inspect::{self, Figure};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Picture,
    Drawing,
    Table,
}

impl Form {
    pub const ALL: [Self; 3] = [Self::Picture, Self::Drawing, Self::Table];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Picture => "png",
            Self::Drawing => "svg",
            Self::Table => "csv",
        }
    }

    /// How many cells across a figure should be worked out in.
    pub fn cells(self, size: Option<PixelSize>) -> usize {
        match self {
            Self::Picture | Self::Drawing => size.unwrap_or(PixelSize::SQUARE).cells(),
            Self::Table => inspect::TABLE_CELLS,
        }
    }

    pub fn encode(self, figure: &Figure, page: Page) -> Vec<u8> {
        match self {
            Self::Picture => to_png(figure, page),
            Self::Drawing => to_svg(figure, page),
            Self::Table => inspect::to_csv(figure),
        }
    }
}
