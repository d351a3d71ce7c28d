//! A stored result is made again only when its version changes, so no result may change without its version.
//!
//! `tests/fixtures/versions.json` has a few random projections of each result for one piece. They stand for the whole,
//! and allow for the last digits in which processors differ.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::*;
use crate::analysis::{Feature, Grid, Groove, Overview, Trace, TypicalBar, Wanted, WholeFingerprint, Windows};
use crate::audio::Clip;
use crate::methods::{DescribedGroove, GrooveFinder};
use crate::testing::{Folder, fixture, song};

const RECORDING: &str = "TACTUS_RECORD_VERSIONS";
const PROJECTIONS: u64 = 6;
/// Of an array's length as a vector.
const MOST_CHANGE: f64 = 0.005;

#[derive(Serialize, Deserialize)]
struct Output {
    version: u32,
    /// For each array, how many numbers it has and then its projections.
    arrays: BTreeMap<String, Vec<f64>>,
}

fn projected(values: &[f64]) -> Vec<f64> {
    let along = |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let sum: f64 = values.iter().map(|&value| if random.bool() { value } else { -value }).sum();
        format!("{sum:.4e}").parse().unwrap()
    };
    [values.len() as f64].into_iter().chain((0..PROJECTIONS).map(along)).collect()
}

/// Each field's numbers, in their order.
fn gather(name: &str, value: &Value, arrays: &mut BTreeMap<String, Vec<f64>>) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(field, value)| gather(&format!("{name}.{field}"), value, arrays))
        }
        Value::Array(values) => values.iter().for_each(|value| gather(name, value, arrays)),
        value => arrays.entry(name.into()).or_default().extend(value.as_f64()),
    }
}

impl Output {
    fn new(version: u32, arrays: BTreeMap<String, Vec<f64>>) -> Self {
        Self { version, arrays: arrays.into_iter().map(|(name, values)| (name, projected(&values))).collect() }
    }

    fn of_fields(version: u32, result: impl Serialize) -> Self {
        let mut arrays = BTreeMap::new();
        gather("", &serde_json::to_value(result).unwrap(), &mut arrays);
        Self::new(version, arrays)
    }

    fn is_like(&self, other: &Self) -> bool {
        let are_close = |(own, other): (&Vec<f64>, &Vec<f64>)| {
            let change: f64 = own.iter().zip(other).map(|(own, other)| (own - other).powi(2)).sum();
            own[0] == other[0] && change <= MOST_CHANGE.powi(2) * own[1..].iter().map(|own| own * own).sum::<f64>()
        };
        self.arrays.keys().eq(other.arrays.keys()) && self.arrays.values().zip(other.arrays.values()).all(are_close)
    }
}

fn outputs(bpm: f32) -> BTreeMap<String, Output> {
    let samples = mixed(&song(1, "k.h.s..hk.k.s.h.", bpm, 40.0), &noise(1, 40.0), 0.01);
    let (folder, signal) = (Folder::new(), signal(samples.clone()));
    let mut all = BTreeMap::new();
    for extractor in METHODS.iter().map(Method::extractor) {
        all.entry(extractor.key.to_owned()).or_insert_with(|| {
            let arrays = (extractor.describe)(&(extractor.extract)(&signal)).unwrap().into_iter();
            let numbers =
                arrays.map(|array| (array.key.into(), array.values.iter().map(|&value| value.into()).collect()));
            Output::new(extractor.version, numbers.collect())
        });
    }

    let Overview { summary, fingerprint } = Overview::extract(&signal);
    let clip = Clip::new(folder.write_wav("piece.wav", &samples), 0.0..40.0);
    let grid = Grid::find(&clip, Wanted { measured: summary.pulse(), ..Wanted::default() }, &|| true).unwrap().unwrap();
    // A bit that is barely set may differ between processors, so each band's bits are counted.
    let words: Vec<[u8; 2]> = serde_json::from_value(serde_json::to_value(fingerprint).unwrap()).unwrap();
    let counts = (0..16).map(|bit| words.iter().filter(|&&word| u16::from_le_bytes(word) >> bit & 1 == 1).count());
    let overview = serde_json::json!({"summary": summary, "fingerprint": counts.collect::<Vec<_>>()});
    all.insert(Overview::KEY.into(), Output::of_fields(Overview::VERSION, overview));
    let whole = serde_json::to_value(Trace::read(&clip).unwrap().fingerprint()).unwrap();
    all.insert("fingerprint".into(), Output::of_fields(WholeFingerprint::VERSION, &whole["rises"]));
    all.insert("typical_bar".into(), Output::of_fields(TypicalBar::VERSION, TypicalBar::along(&grid, &signal)));
    let mut finder = GrooveFinder::default();
    finder.hear(&Windows::open(&clip, None).unwrap().next().unwrap().unwrap());
    let DescribedGroove { groove, feature } = finder.finish().remove(0);
    let arrays = (Method::default().extractor().describe)(&feature.to_blob().unwrap()).unwrap();
    // Rounding makes much of a small difference between processors, so only the arrays' sizes are held.
    let sizes: Vec<usize> = arrays.iter().map(|array| array.values.len()).collect();
    let described = serde_json::json!({"groove": groove, "sizes": sizes, "of": Method::default().extractor().version});
    all.insert("groove".into(), Output::of_fields(Groove::VERSION, described));
    // As errors from a steady beat, beside which a change of some milliseconds is large.
    let late_s =
        |(count, beat): (u8, &crate::analysis::Beat)| beat.time_s - f64::from(count) * 60.0 / f64::from(bpm) + 0.1;
    let (late_s, positions): (Vec<f64>, Vec<u8>) =
        (0..).zip(&grid.beats).map(|beat| (late_s(beat), beat.1.position)).unzip();
    let grid = serde_json::json!({"late_s": late_s, "positions": positions, "bar": grid.bar});
    all.insert("grid".into(), Output::of_fields(Grid::VERSION, grid));
    all
}

#[test]
fn no_stored_result_changes_without_its_version() {
    let path = fixture("versions.json");
    let recorded: BTreeMap<String, Output> = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    let (now, mut unrecorded) = (outputs(112.0), Vec::new());
    for (key, output) in &now {
        match recorded.get(key).filter(|recorded| recorded.version == output.version) {
            Some(recorded) => assert!(recorded.is_like(output), "\"{key}\" has changed: raise its VERSION"),
            None => unrecorded.push(key),
        }
    }
    if !unrecorded.is_empty() {
        assert!(std::env::var_os(RECORDING).is_some(), "{unrecorded:?} are new: run this test with {RECORDING}=1");
        let line = |(key, output)| format!("\"{key}\": {}", serde_json::to_string(output).unwrap());
        std::fs::write(path, format!("{{\n{}\n}}\n", now.iter().map(line).collect::<Vec<_>>().join(",\n"))).unwrap();
    }
    for (key, output) in outputs(113.0) {
        assert!(!now[&key].is_like(&output), "a change to \"{key}\" would go unnoticed");
    }
}
