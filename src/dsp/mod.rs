//! Pure functions from arrays to arrays. Time runs along the last axis: each row of a [`Matrix`] is one series.

pub mod cqt;
pub mod dtw;
pub mod eigen;
pub mod filter;
pub mod filterbank;
pub mod hpss;
pub mod kernels;
pub mod lags;
mod matrix;
pub mod mixture;
pub mod resonator;
pub mod stats;
pub mod stft;

pub use matrix::Matrix;

/// The rate of all analysed audio, shared by the five papers.
pub const SAMPLE_RATE_HZ: f32 = 22_050.0;
