//! What runs under a plot along a track, as an export has it.

use super::{Along, Band, Features, Lane, Measure, Role, Span, Structure};
use crate::annotations::{Annotations, Marked};
use crate::units::clock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strip {
    Tempo,
    Level,
    Novelty,
    Beats,
    /// The guessed sections.
    Form,
    /// The user's, in both tiers.
    Sections,
    Notes,
    Grooves,
    /// The closest repeat, or else the places that are like a passage.
    Repeat,
}

/// What strips show that the track's audio does not hold.
#[derive(Clone, Default)]
pub struct Findings {
    pub annotations: Annotations,
    /// The spans of each groove, with their tempi and metres.
    pub grooves: Vec<Vec<Marked>>,
    pub alike_s: Vec<Span>,
}

impl Strip {
    pub fn title(self) -> &'static str {
        ["Tempo", "Level", "Novelty", "Bars", "Form", "Sections", "Notes", "Grooves", "Repeat"][self as usize]
    }

    pub fn has_content(self, track: &Structure, findings: &Findings) -> bool {
        match self {
            Self::Level | Self::Novelty => true,
            Self::Tempo | Self::Beats => track.grid.beats.len() > 1,
            Self::Form => !track.sections.is_empty(),
            Self::Sections => !findings.annotations.sections.is_empty(),
            Self::Notes => !findings.annotations.notes.is_empty(),
            Self::Grooves => !findings.grooves.is_empty(),
            Self::Repeat => !findings.alike_s.is_empty() || track.repeats().next().is_some(),
        }
    }
}

/// For each section. Those of one name have one colour.
pub fn roles_of(sections: &[Marked]) -> impl Iterator<Item = Role> {
    let mut names = Vec::new();
    sections.iter().map(move |Marked { text, .. }| {
        let known = names.iter().position(|&name| name == text);
        names.extend(known.is_none().then_some(text));
        Role::Class(known.unwrap_or(names.len() - 1))
    })
}

impl Along<'_> {
    /// None if no band is in the part.
    fn bands(&self, name: &'static str, bands: impl Iterator<Item = (Marked, Role, bool)>) -> Option<Lane> {
        let band = |(Marked { span_s, text }, role, is_guess)| Band {
            places: self.axis().places(&span_s),
            text,
            role,
            is_guess,
        };
        let is_shown = |band: &Band| band.places.end >= self.places.start && band.places.start < self.places.end;
        let bands: Vec<Band> = bands.map(band).filter(is_shown).collect();
        (!bands.is_empty()).then_some(Lane::Bands { name, bands })
    }

    fn sections(&self, name: &'static str, sections: &[Marked], is_guess: bool) -> Option<Lane> {
        self.bands(
            name,
            sections.iter().zip(roles_of(sections)).map(|(section, role)| (section.clone(), role, is_guess)),
        )
    }

    fn lane(&self, strip: Strip, findings: &Findings, features: Features) -> Option<Lane> {
        let (grid, Findings { annotations, grooves, alike_s }) = (&self.track.grid, findings);
        let name = strip.title();
        match strip {
            Strip::Tempo => self.tempo_curve().map(Lane::Plot),
            Strip::Level => Some(Lane::Curve { name, figure: self.waveform() }),
            Strip::Novelty => Some(Lane::Curve { name, figure: self.novelty(features) }),
            Strip::Beats => {
                let span_s = self.span_s();
                let downbeats = grid.numbered(&span_s).filter(|(beat, _)| beat.position == 1);
                let bars = downbeats.map(|(beat, bar)| {
                    (Marked::new(beat.time_s..beat.time_s, &bar.to_string()), Role::Own, !grid.is_own(&beat))
                });
                self.bands(name, bars)
            }
            Strip::Form => self.sections(name, &self.track.sections, true),
            Strip::Sections => self.sections(name, &annotations.sections, false),
            Strip::Notes => self.bands(name, annotations.notes.iter().map(|note| (note.clone(), Role::Own, false))),
            Strip::Grooves => {
                let spans = grooves.iter().enumerate().flat_map(|(place, spans)| {
                    spans.iter().map(move |span| (span.clone(), Role::of_groove(place), true))
                });
                self.bands(name, spans)
            }
            Strip::Repeat if alike_s.is_empty() => {
                self.bands(name, self.track.repeats().map(|part| (part, Role::Own, true)))
            }
            Strip::Repeat => self.bands(
                "Alike",
                alike_s.iter().map(|span_s| (Marked::new(span_s.clone(), &clock(span_s.start)), Role::Other, false)),
            ),
        }
    }

    /// For an axis that has the middle of each bar at its number, of which this is the span. Curves have no place there.
    pub fn lanes_by_bar(track: &Structure, bars: &Span, strips: &[Strip], findings: &Findings) -> Vec<Lane> {
        let along = Along { track, measure: Measure::Bars, places: bars.start + 0.5..bars.end + 0.5 };
        let shifted = |band: Band| Band { places: band.places.start - 0.5..band.places.end - 0.5, ..band };
        let by_bar = |lane: Lane| match lane {
            Lane::Bands { name, bands } => Some(Lane::Bands { name, bands: bands.into_iter().map(shifted).collect() }),
            Lane::Plot(_) | Lane::Curve { .. } => None,
        };
        along.lanes(strips, findings, Features::default()).into_iter().filter_map(by_bar).collect()
    }

    /// Those with nothing to show are left out.
    pub fn lanes(&self, strips: &[Strip], findings: &Findings, features: Features) -> Vec<Lane> {
        let lanes = strips.iter().flat_map(|&strip| {
            let lower =
                (strip == Strip::Sections).then(|| self.sections("Parts", &findings.annotations.subsections, false));
            [self.lane(strip, findings, features), lower.flatten()]
        });
        lanes.flatten().collect()
    }
}
