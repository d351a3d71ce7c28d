//! JAMS (Humphrey et al. 2014): sections as `segment_open`, beats as `beat`, and notes as `tag_open`.

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::fault::{Fault, Flaw, within_track};
use super::{Annotations, Marked, OwnBeat};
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

fn marks(text: &str, layer: &Layer, end_s: f64) -> Result<Vec<Marked>, Fault> {
    let marked = |raw: &RawValue| {
        let Observation { time, duration, value } = from_part(text, raw.get())?;
        let span_s = within_track(time..time + duration.unwrap_or(0.0), end_s)
            .map_err(|flaw| flaw.at(line_of(text, raw.get())))?;
        let words = match value.get("position").or(value.get("label")).unwrap_or(&value) {
            Value::String(words) => words.clone(),
            Value::Null => String::new(),
            other => other.to_string(),
        };
        Ok(Marked::new(span_s, &words))
    };
    let mut marks = from_part::<Vec<&RawValue>>(text, layer.data.get())?
        .into_iter()
        .map(marked)
        .collect::<Result<Vec<_>, Fault>>()?;
    stats::sort_by_number(&mut marks, |mark| mark.span_s.start);
    Ok(marks)
}

/// Of several annotators' sections or beats, the first's are taken.
pub fn parse(text: &str, end_s: f64, passed_over: &mut Vec<String>) -> Result<Annotations, Fault> {
    let mut annotations = Annotations::default();
    for layer in from_part::<File>(text, text)?.annotations {
        let is_moved = layer.sandbox["moved"] == true;
        match &*layer.namespace {
            name if name.starts_with("segment_") && annotations.sections.is_empty() => {
                marks(text, &layer, end_s)?.into_iter().for_each(|section| annotations.push_section(section));
            }
            "beat" | "beat_position" if is_moved || annotations.beats.iter().all(|beat| beat.is_moved) => {
                let position = |words: &str| {
                    words.parse::<f32>().ok().filter(|number| (1.0..=24.0).contains(number)).map(|number| number as u8)
                };
                let beat = |(place, mark): (usize, Marked)| {
                    let moved_from_s = layer.sandbox["from"][place].as_f64().filter(|_| is_moved);
                    OwnBeat { time_s: mark.span_s.start, position: position(&mark.text), is_moved, moved_from_s }
                };
                annotations.beats.extend(marks(text, &layer, end_s)?.into_iter().enumerate().map(beat));
            }
            "tag_open" | "lyrics" => annotations.notes.extend(marks(text, &layer, end_s)?),
            name if name.starts_with("segment_") || name.starts_with("beat") => {
                passed_over.push(format!("another layer of \"{name}\""));
            }
            name => passed_over.push(format!("the layer \"{name}\"")),
        }
    }
    annotations.sort();
    Ok(annotations)
}

pub fn write(annotations: &Annotations, title: &str, artist: &str, duration_s: f64) -> String {
    let observation = |time_s: f64, length_s: f64, value: Value| json!({ "time": time_s, "duration": length_s, "value": value, "confidence": null });
    let marks = |marks: &[Marked]| -> Vec<Value> {
        marks
            .iter()
            .map(|Marked { span_s, text }| observation(span_s.start, span_s.end - span_s.start, text.as_str().into()))
            .collect()
    };
    let beats = |is_moved: bool| -> Vec<Value> {
        annotations
            .beats
            .iter()
            .filter(|beat| beat.is_moved == is_moved)
            .map(|beat| observation(beat.time_s, 0.0, beat.position.into()))
            .collect()
    };
    let moved_from_s: Vec<_> =
        annotations.beats.iter().filter(|beat| beat.is_moved).map(|beat| beat.moved_from_s).collect();
    let layers = [
        ("segment_open", marks(&annotations.sections), json!({})),
        ("beat", beats(false), json!({})),
        ("beat", beats(true), json!({ "moved": true, "from": moved_from_s })),
        ("tag_open", marks(&annotations.notes), json!({})),
    ];
    let layers = layers.into_iter().filter(|(_, data, _)| !data.is_empty()).map(|(namespace, data, sandbox)| {
        let metadata = json!({ "annotation_tools": concat!("Tactus ", env!("CARGO_PKG_VERSION")), "data_source": "the user" });
        json!({ "namespace": namespace, "annotation_metadata": metadata, "data": data, "sandbox": sandbox, "time": 0, "duration": duration_s })
    });
    let metadata = json!({ "title": title, "artist": artist, "duration": duration_s, "jams_version": JAMS_VERSION });
    format!("{:#}\n", json!({ "file_metadata": metadata, "annotations": layers.collect::<Vec<_>>(), "sandbox": {} }))
}
