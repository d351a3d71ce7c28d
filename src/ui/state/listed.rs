//! A row of the neighbours, with its track.

use crate::inspect::Span;
use crate::library::Track;
use crate::listening::Opening;
use crate::ranking::Neighbour;

#[derive(Clone)]
pub struct Listed {
    pub track: Track,
    pub row: Neighbour,
}

impl Listed {
    /// The passage that it is listed for, if it is not listed whole.
    pub fn part_s(&self) -> Option<Span> {
        self.row.part().map(|part| part.span_s.clone())
    }

    /// Where its audition starts. A passage that is most of the track is better entered at the track's highlight.
    pub fn opening(&self) -> Opening<'_> {
        let highlight = Opening::highlight(&self.track);
        let is_most = |span_s: &Span| {
            span_s.contains(&highlight.start_s)
                && 2.0 * (span_s.end - span_s.start) > self.track.duration_s().unwrap_or(0.0)
        };
        match &self.row.passage {
            Some(passage) if self.row.is_by_passage || !is_most(&passage.span_s) => {
                Opening { start_s: passage.span_s.start, is_passage: true, ..highlight }
            }
            _ => highlight,
        }
    }
}
