//! Pampalk, "Speeding up music similarity", MIREX 2005.
//!
//! Both versions describe timbre by a mixture of 30 Gaussians over 19 cepstra. That of 2004 fits it by EM and compares
//! 2000 random samples. That of 2005 takes a quarter of the frames, clusters them by k-means, uses the centres as
//! samples, and mixes in the fluctuation pattern and its Focus and Gravity.
//!
//! Departures from the paper:
//! - Its equation 1 is negated, which makes it a distance, and is held at zero or more.
//! - The threshold for merging centres is not published. It is a Euclidean distance of a quarter of the frames' spread.
//! - Nor are the normalising variances. They come from a sample of pairs in the library. Under four recordings, fixed
//!   deviations of 20, 1500, 0.05 and 1 stand in, and none is ever less than a hundredth of those.
//! - The filter bank, the 12 bands and the pattern's weighting, gradient and blur follow the author's toolbox.
//! - Variances have a floor, and the 2004 samples are seeded.

mod decibels;
mod fluctuation;
mod mix;
mod spectral;

pub use fluctuation::{FluctuationPattern, PatternDistance};
pub use mix::Mix;
pub use spectral::MonteCarlo;

pub const SOURCE: &str = "Pampalk 2005";
