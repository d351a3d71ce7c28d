//! Label files, as people and their spreadsheets save them.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::analysis::Metre;
use crate::audio;
use crate::small_file;

const LARGEST_FILE_MIB: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MetreLabel {
    Duple,
    Triple,
    Named(Metre),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    Straight,
    Swung,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    /// Where it stands in its file, for messages.
    pub line: Option<u64>,
    pub path: PathBuf,
    pub class: Option<String>,
    /// Tracks of one group, usually an artist, are hidden from each other by the artist filter.
    pub group: Option<String>,
    pub bpm: Option<f32>,
    pub metre: Option<MetreLabel>,
    pub division: Option<Division>,
    pub beats: Option<PathBuf>,
    /// Words for a cell that holds something else than its column should, such as "n/a".
    pub oddity: Option<&'static str>,
}

impl Label {
    /// The one that its row names, or else one beside the track.
    pub fn beats_file(&self) -> Option<PathBuf> {
        self.beats.clone().or_else(|| Some(self.path.with_extension("beats")).filter(|file| file.exists()))
    }

    pub fn is_empty(&self) -> bool {
        self.class.is_none()
            && self.bpm.is_none()
            && self.metre.is_none()
            && self.division.is_none()
            && self.beats_file().is_none()
    }
}

#[derive(Debug, thiserror::Error)]
#[error("cannot read the labels in {}: {cause}", file.display())]
pub struct LabelError {
    file: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Table(#[from] csv::Error),
    #[error("a header row must name the columns `path` and `class`")]
    NoHeader,
    #[error("it has no rows below its header")]
    NoRows,
    #[error("line {0} has no path")]
    NoPath(u64),
    #[error("line {0} opens a quote that it does not close")]
    OpenQuote(u64),
    #[error("line {0} has a class of several lines; is a quote left open?")]
    LongClass(u64),
}

/// Paths come back relative to the working folder.
pub fn read_labels(file: &Path) -> Result<Vec<Label>, LabelError> {
    let read = || parse(&audio::decode_text(&small_file::read(file, LARGEST_FILE_MIB)?), file.parent().unwrap_or(file));
    read().map_err(|cause| LabelError { file: file.into(), cause })
}

/// Names that look the same are the same, however their spaces and accents are encoded.
fn name(text: String) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect()
}

fn parse_bpm(text: &str) -> Option<f32> {
    text.replace(',', ".").parse().ok().filter(|bpm: &f32| bpm.is_finite() && *bpm > 0.0)
}

fn parse_metre(text: &str) -> Option<MetreLabel> {
    match text {
        "duple" => Some(MetreLabel::Duple),
        "triple" => Some(MetreLabel::Triple),
        _ => text.parse().ok().map(MetreLabel::Named),
    }
}

fn parse_division(text: &str) -> Option<Division> {
    match text {
        "straight" => Some(Division::Straight),
        "swung" => Some(Division::Swung),
        _ => None,
    }
}

/// Leaves `complaint` in `oddity` if the cell is filled and cannot be read.
fn read_cell<T>(
    cell: Option<String>,
    parse: fn(&str) -> Option<T>,
    oddity: &mut Option<&'static str>,
    complaint: &'static str,
) -> Option<T> {
    let value = parse(&cell?.nfkc().collect::<String>().to_lowercase());
    *oddity = oddity.or(value.is_none().then_some(complaint));
    value
}

fn parse(text: &str, folder: &Path) -> Result<Vec<Label>, Cause> {
    // A title, or Excel's announcement of its separator, may stand above the header.
    let is_header = |line: &str| {
        line.split([',', ';', '\t']).any(|name| name.trim().trim_matches('"').trim().eq_ignore_ascii_case("path"))
    };
    let skipped = text.lines().position(is_header).unwrap_or(0);
    let body = text.splitn(skipped + 1, '\n').nth(skipped).unwrap_or("");
    let header = body.lines().next().unwrap_or("");
    let delimiter =
        [b',', b';', b'\t'].into_iter().max_by_key(|&mark| header.matches(char::from(mark)).count()).unwrap_or(b'\t');
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).trim(csv::Trim::All).from_reader(body.as_bytes());

    let names = reader.headers()?.clone();
    let [path, class, group, bpm, metre, division, beats] =
        ["path", "class", "group", "bpm", "metre", "division", "beats"]
            .map(|name| names.iter().position(|found| found.trim_matches(['"', ' ']).eq_ignore_ascii_case(name)));
    if path.is_none() || class.or(bpm).or(metre).or(division).or(beats).is_none() {
        return Err(Cause::NoHeader);
    }
    let mut labels = Vec::new();
    for record in reader.records() {
        let record = record?;
        // A record's position is that of the empty lines before it, if there are any.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let empty_lines = body.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        let line = record.position().map_or(0, csv::Position::line) + (skipped + empty_lines) as u64;
        let field = |column: Option<usize>| record.get(column?).filter(|field| !field.is_empty()).map(String::from);
        if record.iter().all(str::is_empty) {
            continue;
        }
        let path = field(path).ok_or(Cause::NoPath(line))?;
        if path.contains('\n') && !folder.join(&path).exists() {
            return Err(Cause::OpenQuote(line));
        }
        let mut oddity = None;
        let bpm = read_cell(
            field(bpm),
            parse_bpm,
            &mut oddity,
            "has a tempo that is not a positive number, which is left out",
        );
        let metre = read_cell(
            field(metre),
            parse_metre,
            &mut oddity,
            "has a metre that is not duple, triple or like 3/4, which is left out",
        );
        let division = read_cell(
            field(division),
            parse_division,
            &mut oddity,
            "has a division that is not straight or swung, which is left out",
        );
        let class = field(class);
        if class.as_ref().is_some_and(|class| class.contains('\n')) {
            return Err(Cause::LongClass(line));
        }
        labels.push(Label {
            line: Some(line),
            path: folder.join(path),
            class: class.map(name),
            group: field(group).map(name),
            bpm,
            metre,
            division,
            beats: field(beats).map(|file| folder.join(file)),
            oddity,
        });
    }
    // Classes that are all time signatures serve as metres too.
    let signature = |label: &Label| label.class.as_ref()?.parse().ok().map(MetreLabel::Named);
    if metre.is_none() && labels.iter().all(|label| signature(label).is_some()) {
        labels.iter_mut().for_each(|label| label.metre = signature(label));
    }
    if labels.is_empty() { Err(Cause::NoRows) } else { Ok(labels) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn every_spreadsheet_dialect_reads_alike() {
        let utf_16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
        for bytes in [
            "path\tclass\tbpm\né.mp3\twaltz\t90.5\n".into(),
            "\u{feff}Path,CLASS,Bpm\r\n\r\n\"é.mp3\", waltz ,90.5\r\n,,\r\n".into(),
            "My dances\n\npath,class,bpm\né.mp3,waltz\u{a0},90.5".into(),
            "sep=;\r;;\rbpm;notes;class;path\r90,5;a, b;waltz;é.mp3".into(),
            b"path;class;bpm\n\xe9.mp3;waltz;90.5".to_vec(),
            utf_16("\u{feff}path\tclass\tbpm\r\né.mp3\twaltz\t90.5\r\n"),
        ] {
            let labels = parse(&audio::decode_text(&bytes), "set".as_ref()).unwrap();
            let expected = Label {
                line: labels[0].line,
                path: "set/é.mp3".into(),
                class: Some("waltz".into()),
                bpm: Some(90.5),
                ..Label::default()
            };
            assert_eq!(labels, [expected]);
        }
    }

    #[test]
    fn metres_come_from_their_column_or_from_the_classes() {
        let metres = |text| {
            parse(text, "".as_ref())
                .unwrap()
                .iter()
                .map(|label| (label.metre, label.oddity.is_some()))
                .collect::<Vec<_>>()
        };
        let waltz = (Some(MetreLabel::Named(Metre::THREE_FOUR)), false);
        assert_eq!(
            metres("path,metre\na,Duple\nb,3/4\nc,free"),
            [(Some(MetreLabel::Duple), false), waltz, (None, true)]
        );
        assert_eq!(metres("path,class\na,3-4"), [waltz]);
        assert_eq!(metres("path,class\na,3-4\nb,jig"), [(None, false); 2]);
    }

    #[test]
    fn faults_name_their_line() {
        let fault = |text| parse(text, "".as_ref()).unwrap_err().to_string();
        assert!(fault("file,genre\na,b").contains("`path` and `class`"));
        assert!(fault("\npath,class,bpm\na,b,1\n\n,d,2").starts_with("line 5"));
        assert!(fault("path,class\n,b").starts_with("line 2"));
        assert!(fault("path,class\n\"a,b\nc,d").contains("quote"));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn what_is_written_is_read_back(rows in prop::collection::vec(("[a-zé][a-z,;\" é]{0,8}[a-z]", "[a-z][a-z,;\"]{0,5}[a-z]"), 1..8), delimiter in prop::sample::select(b",;\t".to_vec())) {
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
            writer.write_record(["path", "class"]).unwrap();
            rows.iter().for_each(|(path, class)| writer.write_record([path, class]).unwrap());
            let labels = parse(&String::from_utf8(writer.into_inner().unwrap()).unwrap(), "".as_ref()).unwrap();
            let read: Vec<_> = labels.into_iter().map(|label| (label.path.display().to_string(), label.class.unwrap())).collect();
            prop_assert_eq!(read, rows);
        }

        #[test]
        fn stray_bytes_cost_no_row_before_them(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
            let text = audio::decode_text(&[b"path,class,bpm\na,b,90\n", &bytes[..]].concat());
            match parse(&text, "".as_ref()) {
                Ok(labels) => prop_assert_eq!(labels[0].class.as_deref(), Some("b")),
                Err(cause) => prop_assert!(!cause.to_string().starts_with("line 2 "), "{}", cause),
            }
        }
    }
}
