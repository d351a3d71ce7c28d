//! The search box's language: words, `"quoted phrases"`, `artist:` and its like, `label:`, what was measured, such as
//! `bpm:120-130`, `metre:3/4` and `swing:yes`, and `-` before any of those.

use std::ops::RangeInclusive;

use super::searchable::Searchable;
use super::term::{Term, Test};
use crate::analysis::{Metre, Pulse};
use crate::library::Track;
use crate::units::{counted, plain};
use crate::work::{Label, Labels, Pulses};

/// What a track is browsed by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Facet {
    Tempo,
    Metre,
    Swing,
}

/// Every term must match. Anything that is not syntax is searched for as it stands.
#[derive(Clone, Default, PartialEq)]
pub struct Filter(Vec<Term>);

/// The term that finds the tracks with a label.
pub fn label_search(label: &Label) -> String {
    let name = label.name().replace('"', "");
    if name.contains(' ') { format!("label:\"{name}\"") } else { format!("label:{name}") }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let words = text.split(move |letter: char| {
        is_quoted ^= letter == '"';
        letter.is_whitespace() && !is_quoted
    });
    // A dash alone parts an artist from a title.
    words.filter(|word| !["", "-", "–", "—"].contains(word))
}

impl Facet {
    fn is_set_by(self, term: &Term) -> bool {
        let is_its = matches!(
            (self, &term.test),
            (Self::Tempo, Test::Tempo(_)) | (Self::Metre, Test::Metre(_)) | (Self::Swing, Test::Swing(_))
        );
        is_its && !term.leaves_out
    }

    /// The search with this value in place of whatever it said of the facet. An empty value says nothing.
    pub fn set_in(self, search: &str, value: &str) -> String {
        let name = ["bpm", "metre", "swing"][self as usize];
        let others =
            words(search).filter(|word| !self.is_set_by(&Term::parse(word, &Labels::default()))).map(String::from);
        let own = (!value.is_empty()).then(|| format!("{name}:{value}"));
        // A quote that is left open would swallow what followed it.
        let (closed, open): (Vec<String>, Vec<String>) = others.partition(|word| word.matches('"').count() % 2 == 0);
        closed.into_iter().chain(own).chain(open).collect::<Vec<_>>().join(" ")
    }
}

impl Filter {
    /// It holds the labels only if it names any, so that no other changes with them.
    pub fn parse(text: &str, labels: &Labels) -> Self {
        Self(words(text).map(|word| Term::parse(word, labels)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn without(&self, facet: Facet) -> Self {
        Self(self.0.iter().filter(|term| !facet.is_set_by(term)).cloned().collect())
    }

    /// A sentence for each term that cannot be read or names nothing.
    pub fn faults(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(|term| Some(format!("{} {}.", plain(&term.typed), term.fault?)))
    }

    /// Which term leaves nothing of these tracks.
    pub fn why_none<'a>(&self, tracks: impl Iterator<Item = (&'a Searchable, Pulse)>) -> String {
        let (mut passed, mut alone_against) = (vec![0; self.0.len()], vec![0; self.0.len()]);
        for (track, pulse) in tracks {
            let passes: Vec<bool> = self.0.iter().map(|term| term.passes(track, pulse)).collect();
            let failures = passes.iter().filter(|&&passes| !passes).count();
            for (place, passes) in passes.into_iter().enumerate() {
                passed[place] += usize::from(passes);
                alone_against[place] += usize::from(!passes && failures == 1);
            }
        }
        let typed = |place: usize| plain(&self.0[place].typed);
        let strictest = (0..self.0.len()).max_by_key(|&place| alone_against[place]);
        match (passed.iter().position(|&count| count == 0), strictest.filter(|&place| alone_against[place] > 0)) {
            (Some(place), _) => format!("No track here matches {}.", typed(place)),
            (None, Some(place)) => {
                let count = counted(alone_against[place], "track");
                format!("No track here matches every term. Leave out {} for {count}.", typed(place))
            }
            (None, None) => "No track here matches every term. Try fewer.".into(),
        }
    }

    pub fn matches(&self, track: &Searchable, pulse: Pulse) -> bool {
        self.0.iter().all(|term| term.passes(track, pulse))
    }

    /// For a track whose text has not been made ready.
    pub fn allows(&self, track: &Track, pulses: &Pulses) -> bool {
        self.0.is_empty() || self.matches(&Searchable::new(track), pulses.of(track))
    }

    fn wanted(&self) -> impl Iterator<Item = &Test> {
        self.0.iter().filter(|term| !term.leaves_out).map(|term| &term.test)
    }

    pub fn tempo_bpm(&self) -> Option<RangeInclusive<f32>> {
        self.wanted().find_map(|test| if let Test::Tempo(range) = test { Some(range.clone()) } else { None })
    }

    pub fn metres(&self) -> &[Option<Metre>] {
        self.wanted()
            .find_map(|test| if let Test::Metre(metres) = test { Some(&metres[..]) } else { None })
            .unwrap_or(&[])
    }

    pub fn is_swung(&self) -> Option<bool> {
        self.wanted().find_map(|test| if let Test::Swing(is_swung) = test { Some(*is_swung) } else { None })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::audio::Tags;

    fn filter(text: &str) -> Filter {
        Filter::parse(text, &Labels::default())
    }

    fn titled(title: &str) -> Searchable {
        let text = |text: &str| Some(text.to_owned());
        let tags = Tags {
            title: text(title),
            artist: text("Mø & the Straße Band"),
            album: text("ΟΔΌΣ “1914–1918”"),
            album_artist: text("Half\u{2011}Tide"),
            composer: text("Varnhagen"),
            genre: text("Folk"),
            year: Some(1994),
            ..Tags::default()
        };
        Searchable::new(&Track { tags, depth: 2, ..Track::unread("/home/music/Reeds/2019/a.flac".into()) })
    }

    #[test]
    fn terms_match_as_a_listener_expects() {
        let (track, pulse) =
            (titled("Canción de otoño"), Pulse::certain(Some(124.4), Some(Metre::THREE_FOUR), Some(1.8)));
        let matches = |text| filter(text).matches(&track, pulse);
        for text in [
            "",
            "CANCION otono",
            "artist:mo",
            "artist:\"strasse band\"",
            "\"οδος 1914-1918\" half-tide",
            "composer:varn reeds folder:2019",
            "mo - cancion",
            "-rock -\"otono de\" -bpm:-90 -label:",
            "bpm:120–130",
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
            "music",
            "-folk",
            "\"-folk\"",
            "label:",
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
    fn a_term_that_cannot_be_read_or_that_leaves_nothing_is_named() {
        let faults: Vec<String> = filter("bpm:abc op:1 \"swing:x\" bpm:90 -label:tango label:").faults().collect();
        assert!(faults.len() == 2 && faults[0].starts_with("bpm:abc cannot be read"), "{faults:?}");
        assert_eq!(faults[1], "-label:tango names no label.");
        let tracks = ["Ebb", "Flow", "Flow on"].map(titled);
        let why = |text| filter(text).why_none(tracks.iter().map(|track| (track, Pulse::default())));
        assert_eq!(why("ebb rock"), "No track here matches rock.");
        assert_eq!(why("folk ebb flow"), "No track here matches every term. Leave out ebb for 2 tracks.");
    }

    #[test]
    fn a_facet_is_replaced_and_the_rest_stays_as_it_was_typed() {
        assert_eq!(Facet::Tempo.set_in("É bpm:90 \"a bpm:1\" \"open", "100-110"), "É \"a bpm:1\" bpm:100-110 \"open");
        assert_eq!(Facet::Metre.set_in("meter:3/4 swing:no -metre:6/8", ""), "swing:no -metre:6/8");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn a_title_in_quotes_finds_itself_and_a_minus_finds_just_the_rest(title in "[^\"\\n\\p{C}]{0,20}", word in "(bpm:|artist:|)[a-z0-9]{1,3}") {
            let matches = |text: &str| filter(text).matches(&titled(&title), Pulse::default());
            let (quoted, left_out) = (format!("\"{title}\""), format!("-{word}"));
            prop_assert!(matches(&quoted) && matches(&word) != matches(&left_out));
        }
    }
}
