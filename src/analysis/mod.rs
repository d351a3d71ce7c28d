//! The samples under analysis, what is worked out from them for any method, and the form in which results are kept.

mod array;
mod correlations;
mod feature;
mod fingerprint;
mod gaps;
mod overview;
mod pulse;
mod signal;
pub mod spectra;
mod summary;
mod trace;

pub use array::{Axis, NamedArray, Spacing};
pub use correlations::{Correlations, on_log_axis};
pub use feature::{Blob, Damaged, Extractor, Feature};
pub use fingerprint::{Fingerprint, WholeFingerprint};
pub use overview::{HIGHLIGHT_S, Overview};
pub use pulse::{BarPattern, Beat, Confidence, Count, Grid, Groove, Metre, Onsets, Pulse, Readings, Wanted};
pub use signal::{EXCERPT_S, LEAST_SOUND_S, Shared, Signal, Unsuitable, is_silent};
pub use summary::Summary;
pub use trace::{Known, Trace};
