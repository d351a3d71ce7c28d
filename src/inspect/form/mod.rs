//! A guess at a track's sections.
//!
//! Its frames are averaged between the beats. Foote's novelty (2000) of timbre and of pitch is added to that of the
//! structure features of Serrà et al. (2014), which change where one repeat gives way to another. Sections start on
//! downbeats where the sum is high, with a preference for whole phrases, and those that run alike share a letter. Music
//! with no beats is divided by Foote's novelty of timbre alone.

mod boundaries;
mod guess;
mod letters;
mod repeats;

pub use guess::sections;
