//! The fields that the library keeps, gathered from all of a file's tags.

use super::encoding::CodePage;
use super::raw::{Field, RawTag, Text};

const LONGEST_FIELD_CHARS: usize = 500;
const MOST_VALUES: usize = 32;
const BETWEEN_VALUES: &str = " / ";

/// A text with several values has them in their order, with a slash between.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tags {
    pub title: Option<String>,
    pub artist: Option<String>,
    pub album: Option<String>,
    pub album_artist: Option<String>,
    pub composer: Option<String>,
    pub genre: Option<String>,
    pub track: Option<u16>,
    pub disc: Option<u16>,
    pub year: Option<u16>,
    /// In whole beats a minute, which is enough to choose a level.
    pub bpm: Option<u16>,
}

fn digit_runs(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_digit()).filter(|run| !run.is_empty())
}

/// From forms such as "3", "03/12" and "CD 3".
fn number_in(text: &str) -> Option<u16> {
    digit_runs(text.split('/').next()?).next()?.parse().ok().filter(|&number| number > 0)
}

/// From forms such as "1998", "1998-05-17", "17/05/1998" and "19980517".
pub fn year_in(text: &str) -> Option<u16> {
    let years = digit_runs(text).filter(|run| [4, 8].contains(&run.len())).filter_map(|run| run[..4].parse().ok());
    years.into_iter().find(|year| (1000..3000).contains(year))
}

/// With spaces for control characters. None if it is then blank.
fn cleaned(text: &str) -> Option<String> {
    let text: String = text.replace(char::is_control, " ").trim().chars().take(LONGEST_FIELD_CHARS).collect();
    (!text.is_empty()).then_some(text)
}

impl Tags {
    /// Each field comes from the first tag that has it.
    pub(super) fn gather(tags: &[RawTag]) -> Self {
        let legacy = tags.iter().flat_map(|tag| &tag.fields).filter_map(|(_, text)| match text {
            Text::Legacy(bytes) => Some(&bytes[..]),
            Text::Unicode(_) => None,
        });
        let code_page = CodePage::guess(legacy);
        let values = |tag: &RawTag, wanted: Field| {
            let mut values = Vec::new();
            for (_, text) in tag.fields.iter().filter(|(field, _)| *field == wanted).take(MOST_VALUES) {
                let value = match text {
                    Text::Unicode(text) => cleaned(text),
                    Text::Legacy(bytes) => cleaned(&code_page.decode(bytes)),
                };
                values.extend(value.filter(|value| !values.contains(value)));
            }
            values
        };
        let text = |field| tags.iter().find_map(|tag| cleaned(&values(tag, field).join(BETWEEN_VALUES)));
        let number = |field, parse: fn(&str) -> Option<u16>| {
            tags.iter().flat_map(|tag| values(tag, field)).find_map(|value| parse(&value))
        };
        Self {
            title: text(Field::Title),
            artist: text(Field::Artist).or_else(|| text(Field::AlbumArtist)),
            album: text(Field::Album),
            album_artist: text(Field::AlbumArtist),
            composer: text(Field::Composer),
            genre: text(Field::Genre),
            track: number(Field::Track, number_in),
            disc: number(Field::Disc, number_in),
            year: number(Field::Date, year_in),
            bpm: number(Field::Tempo, number_in),
        }
    }

    pub fn genres(&self) -> impl Iterator<Item = &str> {
        self.genre.iter().flat_map(|all| all.split(BETWEEN_VALUES))
    }

    /// With the fields of `other` where these are missing or blank.
    pub fn or(&self, other: &Self) -> Self {
        let text =
            |field: fn(&Self) -> &Option<String>| [self, other].iter().find_map(|tags| cleaned(field(tags).as_ref()?));
        Self {
            title: text(|tags| &tags.title),
            artist: text(|tags| &tags.artist),
            album: text(|tags| &tags.album),
            album_artist: text(|tags| &tags.album_artist),
            composer: text(|tags| &tags.composer),
            genre: text(|tags| &tags.genre),
            track: self.track.or(other.track),
            disc: self.disc.or(other.disc),
            year: self.year.or(other.year),
            bpm: self.bpm.or(other.bpm),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_years_are_found_in_their_usual_forms() {
        assert_eq!(["3", "03/12", " 3 of 12", "CD3"].map(number_in), [Some(3); 4]);
        assert_eq!(["0", "/12", "", "99999999"].map(number_in), [None; 4]);
        assert_eq!(["1998", "1998-05-17T10:00", "17/05/1998", "19980517", "May 1998"].map(year_in), [Some(1998); 5]);
        assert_eq!(["0000", "98", "unknown"].map(year_in), [None; 3]);
    }
}
