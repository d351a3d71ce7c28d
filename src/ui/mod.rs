//! The window. Its thread only draws.
//!
//! Each of the `views` is lent its own part of the `state`, and asks for anything else with an `Action`. `dispatch`
//! carries those out at the start of the next frame. Whatever is slow runs in a `worker`.

mod action;
mod app;
mod command;
mod desktop;
mod dialog;
mod dispatch;
mod export;
mod fitting;
mod handover;
mod opening;
mod outbox;
mod run;
mod saving;
mod settings;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;
mod worker;
mod zoom;

#[cfg(feature = "bench")]
pub use app::{App, Shown};
pub use run::{has_display, run};
pub use start::Start;
#[cfg(feature = "bench")]
pub use start::Surroundings;
