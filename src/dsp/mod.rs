//! Pure functions from arrays to arrays. Time runs along the last axis, so each row of an array is one series.

pub mod aligned;
pub mod convolution;
pub mod cqt;
pub mod dtw;
pub mod eigen;
pub mod fft;
pub mod filter;
pub mod filterbank;
pub mod half_band;
pub mod hpss;
pub mod kernels;
pub mod lags;
pub mod lowering;
pub mod mixture;
mod resize;
pub mod resonator;
mod rows;
pub mod sliding;
pub mod stats;
pub mod stft;
mod warp;

pub use rows::{Rows, in_rows_of, stack_rows};
pub use warp::Warp;

/// The rate of all analysed audio, shared by the five papers.
pub const SAMPLE_RATE_HZ: f32 = 22_050.0;
