use std::num::NonZero;

use indicatif::{ProgressBar, ProgressStyle};

use crate::library::{self, Control, Progress, Store};
use crate::units;

/// The bar shows only on a terminal, and not among the lines of a verbose log.
pub fn index_with_bar(store: &Store, jobs: Option<NonZero<usize>>) -> anyhow::Result<Progress> {
    let style = ProgressStyle::with_template("{prefix} {human_pos} of {human_len} {wide_bar:.cyan} {msg}")?;
    let bar = ProgressBar::new(0).with_style(style);
    if log::log_enabled!(log::Level::Debug) {
        bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
    }
    let shown = bar.clone();
    let control = Control::new(move |progress| {
        shown.set_prefix(if progress.is_second_pass { "Hearing whole" } else { "Analysing" });
        shown.set_length(progress.total as u64);
        shown.set_position(progress.done as u64);
        shown.set_message(if progress.is_scanning {
            "scanning".into()
        } else {
            progress.time_left().map(units::time_left).unwrap_or_default()
        });
    });
    let result = library::index(store, jobs, &control);
    bar.finish_and_clear();
    Ok(result.map(|()| control.progress())?)
}
