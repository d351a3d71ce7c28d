//! `tactus eval`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::ensure;
use serde::Serialize;

use super::location::Location;
use super::options::{Format, Sliders, method_parser, one_of};
use super::output::say;
use super::output::{plain, write_json};
use crate::methods::{Indexed, METHODS, Method};
use crate::search::eval::{self, ClassSource, Evaluation, Labelled, PRECISION_RANKS, Remark, Retrieval};
use crate::search::eval::{BeatAccuracy, ClassAccuracy, PulseAccuracy, TempoAccuracy};
use crate::units::counted;

/// With more classes than this, a confusion matrix is too wide for a terminal and only its filled cells are listed.
const WIDEST_MATRIX: usize = 25;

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

#[derive(Serialize)]
struct Report<'a> {
    matched: usize,
    remarks: &'a [Remark],
    #[serde(flatten)]
    pulse: PulseAccuracy,
    methods: Vec<Evaluation>,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let library = location.open()?;
    let labels = match (&options.labels, options.classes) {
        (Some(file), _) => eval::read_labels(file)?,
        (None, source) => source.map(|source| source.labels(&library.catalog)).unwrap_or_default(),
    };
    let has_classes = labels.iter().any(|label| label.class.is_some());
    let mut labelled = Labelled::new(labels, &library.catalog);
    let pulse = labelled.pulse_accuracy(&library.store)?;
    for Remark { line, path, reason } in &labelled.remarks {
        say(&format!("{}{path} {reason}", line.map(|line| format!("line {line}: ")).unwrap_or_default()));
    }
    ensure!(labelled.matched() > 0, "none of the labelled files is in the library: run `tactus index FOLDER` first");
    ensure!(has_classes || !pulse.is_empty(), "no track has a class");

    let requested = library.store.requested_methods()?;
    let is_ready = |method: &&'static Method| method.indexed == Indexed::ByDefault || requested.contains(method);
    let usual = METHODS.iter().filter(is_ready).filter(|method| method.has_sliders() || !options.sliders.are_moved());
    let methods: Vec<&Method> = if options.methods.is_empty() { usual.collect() } else { options.methods.clone() };
    let evaluate = |method| anyhow::Ok(labelled.evaluate(&library.ranker(method)?, options.sliders.balance(method)?)?);
    let methods = methods.into_iter().filter(|_| has_classes).map(evaluate).collect::<Result<_, _>>()?;
    let report = Report { matched: labelled.matched(), remarks: &labelled.remarks, pulse, methods };
    if options.format.json { write_json(out, &report) } else { Ok(write_text(out, &report)?) }
}

fn percent(share: f32) -> String {
    format!("{:.1}", 100.0 * share)
}

fn write_text(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    writeln!(
        out,
        "{} matched, {}. Figures are in per cent.",
        counted(report.matched, "track"),
        counted(report.remarks.len(), "remark")
    )?;
    write_pulse(out, &report.pulse)?;
    if !report.methods.is_empty() {
        write_summary(out, "With the artist filter", &report.methods, |method| &method.with_artist_filter)?;
        write_summary(out, "Without it", &report.methods, |method| &method.without_artist_filter)?;
    }
    for Evaluation { method, with_artist_filter, hubness, .. } in &report.methods {
        writeln!(out, "\n{method}: the class of each track's nearest neighbour, with the artist filter")?;
        write_classes(out, with_artist_filter)?;
        for hub in &hubness.hubs {
            writeln!(out, "  In {} % of top-five lists: {}", percent(hub.share_of_lists), plain(&hub.path))?;
        }
        let never = counted(hubness.never_retrieved.len(), "track");
        writeln!(out, "  In none: {never} ({} %), which --json names", percent(hubness.never_retrieved_share))?;
    }
    Ok(())
}

fn write_pulse(out: &mut dyn Write, pulse: &PulseAccuracy) -> io::Result<()> {
    if let Some(TempoAccuracy { tracks, acc1, acc2 }) = pulse.tempo {
        writeln!(out, "Tempo of {}: Acc1 {}, Acc2 {}", counted(tracks, "track"), percent(acc1), percent(acc2))?;
    }
    for (name, figures) in [("Metre", &pulse.metre), ("Swing", &pulse.swing)] {
        if let Some(ClassAccuracy { tracks, accuracy, balanced }) = *figures {
            let [accuracy, balanced] = [accuracy, balanced].map(percent);
            writeln!(out, "{name} of {}: accuracy {accuracy}, balanced {balanced}", counted(tracks, "track"))?;
        }
    }
    for (name, figures) in [("Beats", &pulse.beats), ("Downbeats", &pulse.downbeats)] {
        if let Some(BeatAccuracy { tracks, f_measure }) = *figures {
            writeln!(out, "{name} of {}: F {}", counted(tracks, "track"), percent(f_measure))?;
        }
    }
    Ok(())
}

fn write_summary(
    out: &mut dyn Write,
    title: &str,
    methods: &[Evaluation],
    part: fn(&Evaluation) -> &Retrieval,
) -> io::Result<()> {
    let ranks: String = PRECISION_RANKS.iter().map(|rank| format!("{:>7}", format!("P@{rank}"))).collect();
    writeln!(out, "\n{title:24}queries   1-NN{ranks}    MAP")?;
    for evaluation in methods {
        let Retrieval { queries, nearest_neighbour_accuracy, precision_at, mean_average_precision, .. } =
            part(evaluation);
        let shares =
            [nearest_neighbour_accuracy].into_iter().chain(precision_at.values()).chain([mean_average_precision]);
        writeln!(
            out,
            "{:24}{queries:>7}{}",
            evaluation.method,
            shares.map(|&share| format!("{:>7}", percent(share))).collect::<String>()
        )?;
    }
    Ok(())
}

fn write_classes(out: &mut dyn Write, Retrieval { classes, confusion, .. }: &Retrieval) -> io::Result<()> {
    let width = classes.iter().map(|class| class.class.chars().count()).max().unwrap_or(0).clamp(5, 40);
    let is_narrow = classes.len() <= WIDEST_MATRIX;
    let numbers: String = (1..=classes.len()).map(|number| format!("{number:>4}")).collect();
    writeln!(
        out,
        "      {:width$}  precision  recall {}",
        "class",
        if is_narrow { &numbers } else { " number×count" }
    )?;
    for ((number, class), row) in (1..).zip(classes).zip(confusion) {
        let cell = |(other, &count): (usize, &usize)| match count {
            0 if is_narrow => "   .".into(),
            _ if is_narrow => format!("{count:>4}"),
            0 => String::new(),
            _ => format!(" {other}×{count}"),
        };
        let [precision, recall] = [class.precision, class.recall].map(|share| share.map_or("-".into(), percent));
        let cells: String = (1..).zip(row).map(cell).collect();
        writeln!(out, "{number:>4}  {:width$}  {precision:>9}  {recall:>6} {cells}", plain(&class.class))?;
    }
    Ok(())
}
