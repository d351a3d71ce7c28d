//! One file for each part of the window. A view is a struct of what it reads, of the little that is its own to change,
//! and of the outbox.

mod browse;
mod buttons;
mod compare;
mod curves;
mod dialogs;
mod dragging;
mod explore;
mod lane;
mod library;
mod map;
mod matrix;
mod matrix_header;
mod metre;
mod neighbours;
mod notices;
mod passage;
mod picker;
mod player;
mod queue;
mod ranking;
mod sides;
mod study;
mod suggestions;
mod tempo;
mod timeline;
mod top_bar;
mod window;

pub use window::{blank_ui, window_ui};
