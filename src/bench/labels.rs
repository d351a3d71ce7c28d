//! Suggestions for labels of several sizes, and a label on every track.

use super::fixtures::{Library, milliseconds, spread};
use crate::library::Track;
use crate::methods::Method;
use crate::ranking::Ranker;
use crate::work::{Edit, Label, LabelEdit, LabelSource, Outcome, Step, Verdict, Work};

const LABELS: usize = 20;
const SUGGESTIONS: usize = 25;

fn undo(library: &Library, steps: Vec<Step>) -> anyhow::Result<()> {
    steps.into_iter().rev().try_for_each(|step| Ok(library.store.apply(Edit::Revert(step)).map(drop)?))
}

fn made(outcome: Outcome) -> Option<Step> {
    if let Outcome::Made(step) = outcome { Some(step) } else { None }
}

/// Each label's examples are neighbours in the catalog, which are passages of one source or of few, and as many are
/// refused. It leaves the library as it was.
pub fn measure(library: &Library) -> anyhow::Result<()> {
    let (store, ranker) = (&library.store, Ranker::load(&library.store, library.catalog.clone(), Method::default())?);
    let tracks = library.catalog.tracks();
    println!("\nLabels among {} tracks", tracks.len());
    for examples in [2, 10, 30, tracks.len() / (2 * LABELS)] {
        let (mut times_ms, label) = (Vec::new(), Label::favourite());
        for part in tracks.chunks(tracks.len() / LABELS) {
            let answer = |(verdict, tracks): (Verdict, &[Track])| {
                store.apply(Edit::Label(LabelEdit::set(label.clone(), verdict, tracks)))
            };
            let answers = [Verdict::Give, Verdict::Refuse].into_iter().zip(part.chunks(examples)).map(answer);
            let steps = answers.collect::<Result<Vec<_>, _>>()?.into_iter().filter_map(made).collect();
            let work = Work::read(store)?;
            let (found, time_ms) = milliseconds(|| ranker.suggestions(&label, &work.labels, SUGGESTIONS));
            anyhow::ensure!(found?.len() == SUGGESTIONS, "there are too few suggestions");
            times_ms.push(time_ms);
            undo(library, steps)?;
        }
        println!("{SUGGESTIONS} suggestions from {examples} examples and as many refusals: {}", spread(times_ms));
    }
    let Some(edit) = LabelEdit::start(LabelSource::Genres, tracks, &Work::read(store)?.labels) else { return Ok(()) };
    let (outcome, giving_ms) = milliseconds(|| store.apply(Edit::Label(edit)));
    let (work, reading_ms) = milliseconds(|| Work::read(store));
    work?;
    println!("Labelling all by their genres takes {giving_ms:.0} ms, and reading that {reading_ms:.0} ms");
    undo(library, made(outcome?).into_iter().collect())
}
