//! The search box's language: words, `"quoted phrases"`, `artist:` and its like, and what was
//! measured: `bpm:120-130`, `metre:3/4`, `swing:yes`, as well as `year:1990-1999`.

use std::ops::RangeInclusive;

use super::searchable::{FIELDS, Searchable, folded};
use crate::analysis::{Metre, Pulse};
use crate::library::Track;
use crate::work::Pulses;

#[derive(Debug, PartialEq)]
enum Term {
    Anywhere(String),
    InField(usize, String),
    Tempo(RangeInclusive<f32>),
    Year(RangeInclusive<f32>),
    /// Any of them. None is no clear metre.
    Metre(Vec<Option<Metre>>),
    Swing(bool),
}

/// What a track is browsed by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Facet {
    Tempo,
    Metre,
    Swing,
}

/// Every term must match. Anything that is not syntax is searched for as it stands.
#[derive(Debug, Default, PartialEq)]
pub struct Filter(Vec<Term>);

/// `120`, `120-130`, `120-` or `-90`. Ends reach a half further, to agree with the rounded tempi in lists.
fn range(text: &str) -> Option<RangeInclusive<f32>> {
    let (low, high) = text.split_once(['-', '–']).unwrap_or((text, text));
    let bound = |text: &str, open: f32| {
        if text.is_empty() { Some(open) } else { text.parse().ok().filter(|value: &f32| value.is_finite()) }
    };
    let (low, high) = (bound(low, 0.0)?, bound(high, f32::MAX)?);
    Some(low.min(high) - 0.5..=low.max(high) + 0.5)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let words = text.split(move |letter: char| {
        is_quoted ^= letter == '"';
        letter.is_whitespace() && !is_quoted
    });
    words.filter(|word| !word.is_empty())
}

impl Term {
    fn parse(word: &str) -> Self {
        let (word, plain) = (folded(word), |text: &str| text.replace('"', ""));
        let metre = |name: &str| if name == "none" { Some(None) } else { name.parse().ok().map(Some) };
        let fielded = word.split_once(':').and_then(|(name, value)| match (name, value) {
            ("bpm", _) => range(value).map(Self::Tempo),
            ("year", _) => range(value).map(Self::Year),
            ("metre" | "meter", _) => plain(value).split(',').map(metre).collect::<Option<_>>().map(Self::Metre),
            ("swing", "yes" | "no") => Some(Self::Swing(value == "yes")),
            _ => FIELDS.iter().position(|&field| field == name).map(|field| Self::InField(field, plain(value))),
        });
        fielded.unwrap_or_else(|| Self::Anywhere(plain(&word)))
    }

    fn facet(&self) -> Option<Facet> {
        match self {
            Self::Tempo(_) => Some(Facet::Tempo),
            Self::Metre(_) => Some(Facet::Metre),
            Self::Swing(_) => Some(Facet::Swing),
            Self::Anywhere(_) | Self::InField(..) | Self::Year(_) => None,
        }
    }
}

impl Facet {
    /// The search with this value in place of whatever it said of the facet. An empty value says nothing.
    pub fn set_in(self, search: &str, value: &str) -> String {
        let name = ["bpm", "metre", "swing"][self as usize];
        let others = words(search).filter(|word| Term::parse(word).facet() != Some(self)).map(String::from);
        let own = (!value.is_empty()).then(|| format!("{name}:{value}"));
        // A quote that is left open would swallow what followed it.
        let (closed, open): (Vec<String>, Vec<String>) = others.partition(|word| word.matches('"').count() % 2 == 0);
        closed.into_iter().chain(own).chain(open).collect::<Vec<_>>().join(" ")
    }
}

impl Filter {
    pub fn parse(text: &str) -> Self {
        Self(words(text).map(Term::parse).collect())
    }

    pub fn matches(&self, track: &Searchable, pulse: Pulse) -> bool {
        self.0.iter().all(|term| match term {
            Term::Anywhere(text) => track.text.contains(text),
            Term::InField(field, text) => track.field(*field).contains(text),
            Term::Tempo(range) => pulse.bpm.is_some_and(|bpm| range.contains(&bpm)),
            Term::Year(range) => track.year.is_some_and(|year| range.contains(&year.into())),
            Term::Metre(metres) => metres.contains(&pulse.metre),
            Term::Swing(is_swung) => pulse.swings() == Some(*is_swung),
        })
    }

    /// For a track whose text has not been made ready.
    pub fn allows(&self, track: &Track, pulses: &Pulses) -> bool {
        self.0.is_empty() || self.matches(&Searchable::new(track), pulses.of(track))
    }

    pub fn tempo_bpm(&self) -> Option<RangeInclusive<f32>> {
        self.0.iter().find_map(|term| if let Term::Tempo(range) = term { Some(range.clone()) } else { None })
    }

    pub fn metres(&self) -> &[Option<Metre>] {
        self.0
            .iter()
            .find_map(|term| if let Term::Metre(metres) = term { Some(&metres[..]) } else { None })
            .unwrap_or_default()
    }

    pub fn is_swung(&self) -> Option<bool> {
        self.0.iter().find_map(|term| if let Term::Swing(is_swung) = term { Some(*is_swung) } else { None })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn terms_match_as_a_listener_expects() {
        let pulse = Pulse::certain(Some(124.4), Some(Metre::THREE_FOUR), Some(1.8));
        let track = Searchable::of(["Canción de otoño", "Mø & the Straße Band", "ΟΔΌΣ", "Folk", "2019"], Some(1994));
        let matches = |text| Filter::parse(text).matches(&track, pulse);
        for text in [
            "",
            "CANCION otono",
            "artist:mo",
            "artist:\"strasse band\"",
            "οδος",
            "bpm:120-130",
            "bpm:124",
            "bpm:130-120",
            "bpm:100-",
            "metre:3/4 swing:YES year:1990-1999",
            "meter:none,3/4 year:1994",
        ] {
            assert!(matches(text), "{text}");
        }
        for text in [
            "artist:cancion",
            "\"cancion otono\"",
            "bpm:125",
            "bpm:-90",
            "bpm:fast",
            "folk rock",
            "metre:6/8",
            "metre:none",
            "swing:no",
            "year:1995-",
        ] {
            assert!(!matches(text), "{text}");
        }
    }

    #[test]
    fn a_facet_is_replaced_and_the_rest_stays_as_it_was_typed() {
        assert_eq!(Facet::Tempo.set_in("É bpm:90 \"a bpm:1\" \"open", "100-110"), "É \"a bpm:1\" bpm:100-110 \"open");
        assert_eq!(Facet::Metre.set_in("meter:3/4 swing:no", ""), "swing:no");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn a_title_in_quotes_finds_itself_and_more_words_never_find_more(title in "[^\"\\n\\p{C}]{0,20}", more in "(bpm:|artist:|)\\PC{0,12}") {
            prop_assume!(!folded(&title).contains('"'));
            let track = Searchable::of([&title, "", "", "", ""], None);
            let quoted = format!("\"{title}\"");
            prop_assert!(Filter::parse(&quoted).matches(&track, Pulse::default()));
            let longer = format!("\u{1} {more}");
            prop_assert!(!Filter::parse(&longer).matches(&track, Pulse::default()));
        }
    }
}
