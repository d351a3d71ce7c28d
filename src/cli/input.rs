//! A file named on the command line, which need not be in the library.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, ensure};

use crate::analysis::Signal;
use crate::audio::Clip;
use crate::inspect::Structure;
use crate::library::{Catalog, Track};
use crate::units;

pub struct Input {
    pub track: Track,
}

impl Input {
    pub fn find(path: &Path, catalog: &Catalog) -> anyhow::Result<Self> {
        match catalog.find(path).filter(|track| track.span_s.is_some()) {
            Some(track) => Ok(Self { track: track.clone() }),
            None => Ok(Self { track: Track::outside(path).with_context(|| path.display().to_string())? }),
        }
    }

    pub fn name(&self) -> String {
        self.track.address().display().to_string()
    }

    pub fn clip(&self) -> anyhow::Result<Clip> {
        self.track.clip().with_context(|| format!("{} has not been read yet", self.name()))
    }

    /// Without its grid as yet.
    pub fn structure(&self) -> anyhow::Result<Structure> {
        let structure = Structure::read(&self.track.credit(), &self.clip()?, &|_| true).with_context(|| self.name())?;
        structure.context("reading was stopped")
    }

    /// The part of a passage that lies within the track.
    pub fn clipped(&self, span_s: Range<f64>) -> anyhow::Result<Range<f64>> {
        let duration_s = self.track.duration_s().unwrap_or(0.0);
        ensure!(
            span_s.start < duration_s,
            "{}: it ends at {}, before the passage starts",
            self.name(),
            units::precise_clock(duration_s, 1)
        );
        Ok(span_s.start..span_s.end.min(duration_s))
    }

    pub fn signal(&self, span_s: Option<Range<f64>>) -> anyhow::Result<Signal> {
        let span_s = self.clipped(span_s.unwrap_or(0.0..f64::INFINITY))?;
        Signal::passage(&self.clip()?, span_s).with_context(|| self.name())
    }
}
