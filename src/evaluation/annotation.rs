//! Files of annotated beats: a time in seconds on each line, then perhaps `position` or `bar.position`.

use std::path::Path;

use crate::audio;
use crate::small_file;

const LARGEST_FILE_MIB: u64 = 16;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Io(#[from] std::io::Error),

    #[error("line {0} does not start with a time in seconds")]
    NoTime(usize),
    #[error("it has no beats")]
    Empty,
}

/// Both in rising order.
#[derive(Debug, Default, PartialEq)]
pub struct Annotation {
    pub beats_s: Vec<f64>,
    pub downbeats_s: Vec<f64>,
}

pub fn read(file: &Path) -> Result<Annotation, Fault> {
    parse(&audio::decode_text(&small_file::read(file, LARGEST_FILE_MIB)?))
}

fn parse(text: &str) -> Result<Annotation, Fault> {
    let mut annotation = Annotation::default();
    for (number, line) in
        (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
    {
        // A comma parts the columns if the time has a point, and is the time's own if not.
        let has_point = line.split([',', ';', ' ', '\t']).next().is_some_and(|time| time.contains('.'));
        let line = line.replace(',', if has_point { " " } else { "." }).replace([';', '"'], " ");
        let mut words = line.split_whitespace();
        let time_s = words.next().and_then(|word| word.parse().ok()).filter(|time_s: &f64| time_s.is_finite());
        let time_s = time_s.ok_or(Fault::NoTime(number))?;
        annotation.beats_s.push(time_s);
        annotation
            .downbeats_s
            .extend(words.next().filter(|place| place.rsplit('.').next() == Some("1")).map(|_| time_s));
    }
    annotation.beats_s.sort_by(f64::total_cmp);
    annotation.downbeats_s.sort_by(f64::total_cmp);
    if annotation.beats_s.is_empty() { Err(Fault::Empty) } else { Ok(annotation) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_forms_read_alike_and_a_fault_names_its_line() {
        for text in
            ["0.5\t4\n1.25\t1\n", "# by ear\r\n1.25 2.1\r\n\r\n0.5 1.4", "0.5,\"1.4\"\r1.25,\"2.1\"", "0,5;4\n1,25;1"]
        {
            assert_eq!(
                parse(&audio::decode_text(text.as_bytes())).unwrap(),
                Annotation { beats_s: vec![0.5, 1.25], downbeats_s: vec![1.25] },
                "{text}"
            );
        }
        assert!(parse("0.5\n1.0").unwrap().downbeats_s.is_empty());
        assert!(parse("0.5\n\nNaN").unwrap_err().to_string().starts_with("line 3"));
    }
}
