//! JAMS (Humphrey et al. 2014): sections as `segment_open`, both tiers as `multi_segment`, beats as `beat`, and notes as
//! `tag_open`. What JAMS has no word for is in a layer's sandbox.

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::fault::{Fault, Flaw, within_track};
use super::marks::MOST_POSITIONS;
use super::{Annotations, Marked, OwnBeat, Tier};
use crate::dsp::stats;

const JAMS_VERSION: &str = "0.3.4";

#[derive(Deserialize)]
struct File<'a> {
    #[serde(borrow)]
    annotations: Vec<Layer<'a>>,
}

#[derive(Deserialize)]
struct Layer<'a> {
    namespace: String,
    /// Left unread at first, since layers of other kinds have other forms.
    #[serde(borrow)]
    data: &'a RawValue,
    #[serde(default)]
    sandbox: Value,
}

#[derive(Deserialize)]
struct Observation {
    time: f64,
    duration: Option<f64>,
    #[serde(default)]
    value: Value,
}

/// `part` is a slice of `whole`, from which faults take their line.
fn from_part<'a, T: Deserialize<'a>>(whole: &str, part: &'a str) -> Result<T, Fault> {
    serde_json::from_str(part).map_err(|error| {
        let words = error.to_string();
        Flaw::NotJams(words.split(" at line ").next().unwrap_or("").into())
            .at(line_of(whole, part) + error.line().max(1) - 1)
    })
}

fn line_of(whole: &str, part: &str) -> usize {
    1 + whole[..part.as_ptr().addr() - whole.as_ptr().addr()].matches('\n').count()
}

/// Python writes `NaN` for a missing number, which JSON does not have.
fn without_nans(text: &str) -> String {
    let (mut mended, mut is_quoted) = (String::with_capacity(text.len()), false);
    for part in text.split_inclusive('"') {
        mended += &if is_quoted { part.into() } else { part.replace("NaN", "null") };
        let backslashes = part.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_quoted ^= backslashes % 2 == 0;
    }
    mended
}

struct Mark {
    marked: Marked,
    /// In a layer of several tiers.
    level: Option<u64>,
}

fn marks(text: &str, layer: &Layer, end_s: f64) -> Result<Vec<Mark>, Fault> {
    let mark = |raw: &RawValue| {
        let Observation { time, duration, value } = from_part(text, raw.get())?;
        let span_s = within_track(time..time + duration.unwrap_or(0.0), end_s)
            .map_err(|flaw| flaw.at(line_of(text, raw.get())))?;
        let words = match value.get("position").or(value.get("label")).unwrap_or(&value) {
            Value::String(words) => words.clone(),
            Value::Null => String::new(),
            other => other.to_string(),
        };
        Ok(Mark { marked: Marked::new(span_s, &words), level: value["level"].as_u64() })
    };
    let all = from_part::<Vec<&RawValue>>(text, layer.data.get())?;
    let mut marks = all.into_iter().map(mark).collect::<Result<Vec<_>, Fault>>()?;
    stats::sort_by_number(&mut marks, |mark| mark.marked.span_s.start);
    Ok(marks)
}

fn beats(marks: Vec<Mark>, sandbox: &Value) -> impl Iterator<Item = OwnBeat> {
    marks.into_iter().enumerate().map(|(place, Mark { marked, .. })| OwnBeat {
        time_s: marked.span_s.start,
        position: marked
            .text
            .parse()
            .ok()
            .filter(|number| (1.0..=MOST_POSITIONS.into()).contains(number))
            .map(|number: f32| number as u8),
        is_moved: sandbox["moved"] == true,
        moved_from_s: sandbox["from"][place].as_f64(),
        is_anchor: sandbox["alone"][place] == true,
        ends_run: sandbox["last"][place] == true,
        metre: sandbox["metres"][place].as_str().and_then(|metre| metre.parse().ok()),
    })
}

impl Annotations {
    /// Fills those tiers that are empty. Returns whether any level lies below the two.
    fn take_levels(&mut self, marks: Vec<Mark>, is_ours: bool) -> bool {
        let top = marks.iter().filter_map(|mark| mark.level).min().filter(|_| !is_ours).unwrap_or(0);
        let (is_free, mut has_more) = ([self.sections.is_empty(), self.subsections.is_empty()], false);
        for Mark { marked, level } in marks {
            match level.unwrap_or(top) - top {
                0 if is_free[0] => self.push_section(Tier::Section, marked),
                1 if is_free[1] => self.push_section(Tier::Subsection, marked),
                depth => has_more |= depth > 1,
            }
        }
        has_more
    }
}

/// Of several annotators' sections or beats, the first's are taken.
pub fn parse(text: &str, end_s: f64, passed_over: &mut Vec<String>) -> Result<Annotations, Fault> {
    let (text, mut annotations) = (&without_nans(text), Annotations::default());
    for layer in from_part::<File>(text, text)?.annotations {
        let (marks, sandbox) = (|| marks(text, &layer, end_s), &layer.sandbox);
        let tier = if layer.namespace == "segment_salami_lower" { Tier::Subsection } else { Tier::Section };
        match &*layer.namespace {
            name if name.starts_with("segment_") && annotations.tier(tier).is_empty() => {
                marks()?.into_iter().for_each(|mark| annotations.push_section(tier, mark.marked));
            }
            "multi_segment" if annotations.subsections.is_empty() => {
                if annotations.take_levels(marks()?, sandbox["tiers"] == true) {
                    passed_over.push("the levels below the second".into());
                }
            }
            "beat" | "beat_position"
                if sandbox["moved"] == true || annotations.beats.iter().all(|beat| beat.is_moved) =>
            {
                annotations.beats.extend(beats(marks()?, sandbox));
            }
            "tag_open" if sandbox["beatless"] == true => {
                annotations.beatless_s.extend(marks()?.into_iter().map(|mark| mark.marked.span_s));
            }
            "tag_open" | "lyrics" => annotations.notes.extend(marks()?.into_iter().map(|mark| mark.marked)),
            name if name.contains("segment") || name.starts_with("beat") => {
                passed_over.push(format!("another layer of \"{name}\""));
            }
            name => passed_over.push(format!("the layer \"{name}\"")),
        }
    }
    annotations.sort();
    Ok(annotations)
}

/// One value for each beat, unless all are null.
fn listed_if_any(sandbox: &mut Value, key: &str, values: impl Iterator<Item = Value>) {
    let values: Vec<Value> = values.collect();
    if !values.iter().all(Value::is_null) {
        sandbox[key] = values.into();
    }
}

pub fn write(annotations: &Annotations, title: &str, artist: &str, duration_s: f64) -> String {
    let observation = |time_s: f64, length_s: f64, value: Value| json!({ "time": time_s, "duration": length_s, "value": value, "confidence": null });
    let marks = |marks: &[Marked]| -> Vec<Value> {
        marks
            .iter()
            .map(|Marked { span_s, text }| observation(span_s.start, span_s.end - span_s.start, text.as_str().into()))
            .collect()
    };
    let beats = |is_moved: bool| {
        let beats = || annotations.beats.iter().filter(|beat| beat.is_moved == is_moved);
        let mut sandbox = if is_moved { json!({ "moved": true }) } else { json!({}) };
        listed_if_any(&mut sandbox, "from", beats().map(|beat| beat.moved_from_s.into()));
        listed_if_any(&mut sandbox, "alone", beats().map(|beat| beat.is_anchor.then_some(true).into()));
        listed_if_any(&mut sandbox, "last", beats().map(|beat| beat.ends_run.then_some(true).into()));
        listed_if_any(&mut sandbox, "metres", beats().map(|beat| beat.metre.map(|metre| metre.to_string()).into()));
        ("beat", beats().map(|beat| observation(beat.time_s, 0.0, beat.position.into())).collect(), sandbox)
    };
    let tiers = [&annotations.sections, &annotations.subsections].into_iter().zip(0..).flat_map(|(marks, level)| {
        marks.iter().map(move |Marked { span_s, text }| {
            observation(span_s.start, span_s.end - span_s.start, json!({ "label": text, "level": level }))
        })
    });
    let beatless: Vec<Marked> =
        annotations.beatless_s.iter().map(|span_s| Marked::new(span_s.clone(), "no beats")).collect();
    let layers = [
        ("segment_open", marks(&annotations.sections), json!({})),
        ("multi_segment", tiers.filter(|_| !annotations.subsections.is_empty()).collect(), json!({ "tiers": true })),
        beats(false),
        beats(true),
        ("tag_open", marks(&annotations.notes), json!({})),
        ("tag_open", marks(&beatless), json!({ "beatless": true })),
    ];
    let layers = layers.into_iter().filter(|(_, data, _)| !data.is_empty()).map(|(namespace, data, sandbox)| {
        let metadata = json!({ "annotation_tools": concat!("Tactus ", env!("CARGO_PKG_VERSION")), "data_source": "the user" });
        json!({ "namespace": namespace, "annotation_metadata": metadata, "data": data, "sandbox": sandbox, "time": 0, "duration": duration_s })
    });
    let metadata = json!({ "title": title, "artist": artist, "duration": duration_s, "jams_version": JAMS_VERSION });
    format!("{:#}\n", json!({ "file_metadata": metadata, "annotations": layers.collect::<Vec<_>>(), "sandbox": {} }))
}
