//! `tactus export`.

mod command;
mod marks;
mod npz;

pub use command::{Options, run};
