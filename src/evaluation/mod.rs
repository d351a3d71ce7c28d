//! How well a method's neighbours agree with a set of labels, leaving one track out at a time.

mod class_source;
mod labelled;
mod labels;
mod measures;
mod pulse;
mod spellings;

pub use class_source::ClassSource;
pub use labelled::{Evaluation, Labelled, Remark};
pub use labels::read_labels;
pub use measures::{PRECISION_RANKS, Retrieval};
pub use pulse::{BeatAccuracy, ClassAccuracy, PulseAccuracy, TempoAccuracy};
