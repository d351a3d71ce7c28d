//! The names that the user gives to recordings, and the suggestions of them that they refuse.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use rpds::RedBlackTreeMapSync;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use crate::library::{RecordingId, Track};

const LONGEST_NAME_CHARS: usize = 100;
const SHADES: usize = 16;
/// The first of them, which are the easiest to tell apart.
const CLEAREST_SHADES: usize = 7;
const FAVOURITE: &str = "Favourite";

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub(super) Arc<str>);

impl Label {
    pub fn favourite() -> Self {
        Self(FAVOURITE.into())
    }

    pub fn is_favourite(&self) -> bool {
        self.name() == FAVOURITE
    }

    /// On one line. None if it is then blank.
    pub fn typed(text: &str) -> Option<Self> {
        let words = text.split(|letter: char| letter.is_whitespace() || letter.is_control());
        let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        let name: String = line.nfc().take(LONGEST_NAME_CHARS).collect();
        let name = if name.eq_ignore_ascii_case(FAVOURITE) { FAVOURITE } else { name.trim_end() };
        (!name.is_empty()).then(|| Self(name.into()))
    }

    pub fn name(&self) -> &str {
        &self.0
    }

    /// Two that differ only in letter case are one label.
    pub(super) fn key(&self) -> String {
        self.0.to_lowercase()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// What the user has said of one label for one recording.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Answer {
    pub label: Label,
    /// Or else it is refused, and never suggested again.
    pub is_given: bool,
}

/// Two are equal unless a label has changed.
#[derive(Clone, Default)]
pub struct Labels {
    /// By original, and each in the order of their labels.
    answers: RedBlackTreeMapSync<RecordingId, Box<[Answer]>>,
    counts: RedBlackTreeMapSync<Label, usize>,
    revision: i64,
    shades: Arc<OnceLock<HashMap<Label, usize>>>,
}

impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        self.revision == other.revision
    }
}

fn given(answers: &[Answer]) -> impl Iterator<Item = &Label> + Clone {
    answers.iter().filter(|answer| answer.is_given).map(|answer| &answer.label)
}

impl Labels {
    pub fn answers(&self, original: Option<RecordingId>) -> &[Answer] {
        original.and_then(|original| self.answers.get(&original)).map_or(&[], |answers| answers)
    }

    pub fn all_answers(&self) -> impl Iterator<Item = (RecordingId, &[Answer])> {
        self.answers.iter().map(|(&original, answers)| (original, &**answers))
    }

    pub fn of_original(&self, original: Option<RecordingId>) -> impl Iterator<Item = &Label> + Clone {
        given(self.answers(original))
    }

    pub fn of<'a>(&'a self, track: &Track) -> impl Iterator<Item = &'a Label> + Clone + use<'a> {
        given(self.answers(track.original_id()))
    }

    pub fn has(&self, track: &Track, label: &Label) -> bool {
        self.of(track).any(|own| own == label)
    }

    /// How many recordings have it.
    pub fn count(&self, label: &Label) -> usize {
        self.counts.get(label).copied().unwrap_or(0)
    }

    /// Those that any recording has, by name after the favourite.
    pub fn all(&self) -> Vec<&Label> {
        let mut all: Vec<&Label> = self.counts.keys().collect();
        all.sort_by_cached_key(|label| (!label.is_favourite(), label.key()));
        all
    }

    /// Which of sixteen colours it has. That follows from its name, unless another has taken it and one is free.
    pub fn shade(&self, label: &Label) -> usize {
        let shades = self.shades.get_or_init(|| {
            let mut is_taken = [false; SHADES];
            let mut shade = |label: &Label| {
                let own = xxh3_64(label.key().as_bytes()) as usize % CLEAREST_SHADES;
                let shade = (own..CLEAREST_SHADES).chain(0..SHADES).find(|&shade| !is_taken[shade]).unwrap_or(own);
                is_taken[shade] = true;
                shade
            };
            self.counts.keys().map(|label| (label.clone(), shade(label))).collect()
        });
        shades.get(label).copied().unwrap_or(0)
    }

    /// As it is spelt already, if it is in use.
    pub fn named(&self, text: &str) -> Option<Label> {
        let typed = Label::typed(text)?;
        let key = typed.key();
        Some(self.counts.keys().find(|known| known.key() == key).cloned().unwrap_or(typed))
    }

    pub(super) fn set(&mut self, original: RecordingId, mut answers: Vec<Answer>, revision: i64) {
        let before = self.answers(Some(original)).to_vec();
        if before == answers {
            return;
        }
        for label in given(&before) {
            match self.count(label) {
                1 => _ = self.counts.remove_mut(label),
                count => self.counts.insert_mut(label.clone(), count - 1),
            }
        }
        for Answer { label, .. } in answers.iter_mut().filter(|answer| answer.is_given) {
            // All its recordings share one copy of the name.
            if let Some((known, _)) = self.counts.get_key_value(&*label) {
                *label = known.clone();
            }
            self.counts.insert_mut(label.clone(), self.count(label) + 1);
        }
        match answers.is_empty() {
            true => _ = self.answers.remove_mut(&original),
            false => self.answers.insert_mut(original, answers.into()),
        }
        (self.revision, self.shades) = (revision, Arc::default());
    }
}
