//! Long jobs, with a bar that shows how far they have come.

use std::num::NonZero;

use indicatif::{ProgressBar, ProgressStyle};

use crate::library::{self, Control, Progress, Store};
use crate::units;

/// It shows only on a terminal, and not among the lines of a verbose log.
fn bar() -> anyhow::Result<ProgressBar> {
    let style = ProgressStyle::with_template("{prefix} {human_pos} of {human_len} {wide_bar:.cyan} {msg}")?;
    let bar = ProgressBar::new(0).with_style(style);
    if log::log_enabled!(log::Level::Debug) {
        bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
    }
    Ok(bar)
}

/// [`Store::map_each`] with a bar.
pub fn for_each<Item: Sync, T: Send, E: Into<anyhow::Error>>(
    store: &Store,
    doing: &'static str,
    items: &[Item],
    job: impl Fn(&Store, &Item) -> Result<T, E> + Sync,
) -> anyhow::Result<Vec<T>> {
    let bar = bar()?.with_prefix(doing);
    bar.set_length(items.len() as u64);
    let results = store.map_each(items, |store, item| job(store, item).inspect(|_| bar.inc(1)).map_err(Into::into));
    bar.finish_and_clear();
    results
}

pub fn index_with_bar(store: &Store, jobs: Option<NonZero<usize>>) -> anyhow::Result<Progress> {
    let bar = bar()?;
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
