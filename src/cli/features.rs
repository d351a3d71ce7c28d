//! `tactus features`.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::input::Input;
use super::location::Location;
use super::options::{Passage, method_parser};
use super::output::write_json;
use crate::analysis::{Axis, NamedArray, Spacing};
use crate::dsp::Rows;
use crate::methods::Method;

#[derive(clap::Args)]
pub struct Options {
    /// The audio, which need not be in the library
    file: PathBuf,
    /// Whose features to write
    #[arg(long, value_name = "M", value_parser = method_parser())]
    method: &'static Method,
    #[command(flatten)]
    passage: Passage,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Value<'a> {
    Number(f32),
    Curve(&'a [f32]),
    Table(Vec<&'a [f32]>),
}

#[derive(Serialize)]
pub struct AxisValues {
    name: &'static str,
    values: Vec<f32>,
}

#[derive(Serialize)]
struct Description<'a> {
    method: &'static str,
    version: u32,
    #[serde(flatten)]
    values: BTreeMap<String, Value<'a>>,
    /// For each array, its axes from the outermost in.
    axes: BTreeMap<&'static str, Vec<AxisValues>>,
}

pub fn axes(array: &NamedArray) -> Vec<AxisValues> {
    let values = |axis: Axis, count: usize| AxisValues {
        name: axis.key,
        values: (0..count).map(|index| axis.at(index as f32)).collect(),
    };
    let rows = array.rows.map(|axis| values(axis, array.values.nrows()));
    rows.into_iter().chain([values(array.columns, array.values.ncols())]).collect()
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let (extractor, span_s) = (options.method.extractor(), options.passage.span_s()?);
    let library = location.open()?;
    let input = Input::find(&options.file, &library.catalog)?;
    let recording = input.track.recording_id().filter(|_| span_s.is_none());
    let stored = recording.map(|recording| library.store.current_blob(recording, extractor)).transpose()?.flatten();
    let arrays = match stored.and_then(|blob| (extractor.describe)(&blob).ok()) {
        Some(arrays) => arrays,
        None => (extractor.describe)(&(extractor.extract)(&input.signal(span_s)?))?,
    };
    let mut values = BTreeMap::new();
    for array in &arrays {
        let table = array.rows.map(|_| Value::Table(array.values.row_slices().collect()));
        values.insert(array.key.into(), table.unwrap_or(Value::Curve(array.values.values())));
        if let Axis { key, first, spacing: Spacing::Even { step }, .. } = array.columns {
            values
                .extend([(format!("first_{key}"), Value::Number(first)), (format!("step_{key}"), Value::Number(step))]);
        }
    }
    let axes = arrays.iter().map(|array| (array.key, axes(array))).collect();
    write_json(out, &Description { method: options.method.name, version: extractor.version, values, axes })
}
