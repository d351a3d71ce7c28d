//! The samples under analysis, what is worked out from them for any method, and the form in which results are kept.

mod array;
mod bands;
mod correlations;
mod feature;
mod fingerprint;
mod gaps;
mod groove;
mod overview;
mod pulse;
mod signal;
mod spans;
pub mod spectra;
mod summary;
mod trace;
mod window;
mod windows;

pub use array::{Axis, NamedArray, Spacing};
pub use correlations::{Correlations, on_log_axis};
pub use feature::{Blob, Damaged, Extractor, Feature};
pub use fingerprint::{Fingerprint, WholeFingerprint};
pub use groove::Groove;
pub use overview::{HIGHLIGHT_S, Overview};
pub use pulse::{
    BarPattern, Beat, Confidence, Count, Follower, Gap, Grid, Metre, Odds, Onsets, OwnMetre, Pulse, Readings,
    TypicalBar, Wanted,
};
pub use signal::{EXCERPT_S, LEAST_SOUND_S, Shared, Signal, Unsuitable, is_silent};
pub use spans::SHORTEST_SPAN_S;
pub use summary::Summary;
pub use trace::{Known, Trace};
pub use window::Window;
pub use windows::{Middle, Windows};
