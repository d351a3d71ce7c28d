//! From labels and a library to a report.

use std::io::Write;
use std::path::PathBuf;

use anyhow::ensure;

use super::report::{Report, write_text};
use crate::cli::location::Location;
use crate::cli::options::{Format, Sliders, method_parser, one_of};
use crate::cli::output::{say, write_json};
use crate::evaluation::{self, ClassSource, Labelled, Remark};
use crate::methods::Method;
use crate::units::grouped;

/// JSON has a confusion matrix, with a cell for each pair of classes.
const MOST_CLASSES_IN_JSON: usize = 5000;
const CLASS_SOURCES: [(&str, ClassSource); 4] = [
    ("folder", ClassSource::Folder),
    ("genre", ClassSource::Genre),
    ("artist", ClassSource::Artist),
    ("album", ClassSource::Album),
];

#[derive(clap::Args)]
pub struct Options {
    /// A table with the columns `path` and `class`, and optionally `group` (the artist filter), `bpm`, `metre`,
    /// `division` and `beats`
    #[arg(value_name = "LABELS.tsv", required_unless_present = "classes", conflicts_with = "classes")]
    labels: Option<PathBuf>,
    /// Take the classes from the library itself instead of a table
    #[arg(long, value_name = "FROM", value_parser = one_of(&CLASS_SOURCES))]
    classes: Option<ClassSource>,
    /// A method to evaluate [default: all that are analysed]
    #[arg(long = "method", value_name = "M", value_parser = method_parser(), hide_possible_values = true)]
    methods: Vec<&'static Method>,
    #[command(flatten)]
    sliders: Sliders,
    #[command(flatten)]
    format: Format,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let library = location.open()?;
    let labels = match (&options.labels, options.classes) {
        (Some(file), _) => evaluation::read_labels(file)?,
        (None, source) => source.map(|source| source.labels(&library.catalog)).unwrap_or_default(),
    };
    let mut labelled = Labelled::new(labels, &library.catalog);
    let classes = labelled.class_count();
    ensure!(
        !options.format.json || classes <= MOST_CLASSES_IN_JSON,
        "--json takes at most {} classes, and there are {}. The report without it takes any number",
        grouped(MOST_CLASSES_IN_JSON),
        grouped(classes)
    );
    let pulse = labelled.pulse_accuracy(&library.store)?;
    for Remark { line, path, reason } in &labelled.remarks {
        say(&format!("{}{path} {reason}", line.map(|line| format!("line {line}: ")).unwrap_or_default()));
    }
    ensure!(labelled.matched() > 0, "none of the labelled files is in the library: run `tactus index FOLDER` first");
    ensure!(classes > 0 || !pulse.is_empty(), "no track has a class");

    let usual =
        library.analysed_methods()?.into_iter().filter(|method| method.has_sliders() || !options.sliders.are_moved());
    let methods: Vec<&Method> = if options.methods.is_empty() { usual.collect() } else { options.methods.clone() };
    let evaluate = |method| anyhow::Ok(labelled.evaluate(&library.ranker(method)?, options.sliders.balance(method)?)?);
    let methods = methods.into_iter().filter(|_| classes > 0).map(evaluate).collect::<Result<_, _>>()?;
    let report = Report { matched: labelled.matched(), remarks: &labelled.remarks, pulse, methods };
    if options.format.json { write_json(out, &report) } else { Ok(write_text(out, &report)?) }
}
