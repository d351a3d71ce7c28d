//! What an evaluation found, as JSON and as text.

use std::io::{self, Write};

use serde::Serialize;

use crate::cli::output::plain;
use crate::evaluation::{BeatAccuracy, ClassAccuracy, PulseAccuracy, TempoAccuracy};
use crate::evaluation::{Evaluation, PRECISION_RANKS, Remark, Retrieval};
use crate::units::counted;

/// With more classes than this, a confusion matrix is too wide for a terminal and only its filled cells are listed.
const WIDEST_MATRIX: usize = 25;

#[derive(Serialize)]
pub struct Report<'a> {
    pub matched: usize,
    pub remarks: &'a [Remark],
    #[serde(flatten)]
    pub pulse: PulseAccuracy,
    pub methods: Vec<Evaluation>,
}

fn percent(share: f32) -> String {
    format!("{:.1}", 100.0 * share)
}

pub fn write_text(out: &mut dyn Write, report: &Report) -> io::Result<()> {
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
        let cells: String = match is_narrow {
            true => row.cells().map(|count| if count == 0 { "   .".into() } else { format!("{count:>4}") }).collect(),
            false => row.filled.iter().map(|(other, count)| format!(" {}×{count}", other + 1)).collect(),
        };
        let [precision, recall] = [class.precision, class.recall].map(|share| share.map_or("-".into(), percent));
        writeln!(out, "{number:>4}  {:width$}  {precision:>9}  {recall:>6} {cells}", plain(&class.class))?;
    }
    Ok(())
}
