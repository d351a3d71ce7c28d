//! `tactus eval`.

mod command;
mod report;

pub use command::{Options, run};
