//! `tactus export`.

mod command;
mod npz;

pub use command::{Options, run};
