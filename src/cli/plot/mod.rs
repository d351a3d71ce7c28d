//! `tactus plot`.

mod command;
mod options;

pub use command::run;
pub use options::Options;
