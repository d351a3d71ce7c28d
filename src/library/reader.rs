//! From one file to its tracks. Only what the store lacks is analysed, and no file can hold up the others.

use std::path::Path;
use std::time::Duration;

use super::cue::{self, Part, Plan};
use super::permit::Permit;
use super::scan::{Content, Found};
use super::store::{Analysis, EndsKey, Inheritance, Lacking, Outcome, Whole};
use super::{Fault, ProblemKind, Store, StoreError};
use crate::analysis::{Extractor, Feature, Middle, Overview, Signal, Summary, Wanted};
use crate::audio::{self, AudioHash, Clip, FormerIdentity, Identity};
use crate::panics::{self, Panicked};
use crate::stalls::{self, Stalled};

/// Long enough for a sleeping drive to wake, and for one feature on a machine that is busy with other things.
const PATIENCE: Duration = Duration::from_secs(60);

/// Neither a panic nor an endless loop in `work` reaches the caller.
pub fn guarded<T: Send + 'static>(
    path: &Path,
    work: impl FnOnce(&Path) -> Result<T, Fault> + Send + 'static,
) -> Result<T, Fault> {
    let path = path.to_owned();
    match stalls::watch(PATIENCE, move || panics::contain(format_args!("analysing {}", path.display()), || work(&path)))
    {
        Ok(Ok(result)) => result,
        Ok(Err(Panicked)) => Err(Fault::new(ProblemKind::AnalysisFailed, "its analysis failed")),
        Err(Stalled) => Err(Fault::new(ProblemKind::AnalysisFailed, "reading it made no progress for a minute")),
    }
}

fn contents(path: &Path, plans: &[Plan]) -> Result<(Identity, Vec<Part>), Fault> {
    let (identity, tagged) = (audio::identify(path)?, audio::read_tags(path)?);
    let divided =
        |identity: Identity| (identity, cue::divide(&Clip::new(path, 0.0..identity.duration_s), &tagged, plans));
    let (identity, parts) = divided(identity);
    let is_one_track = parts.iter().all(|part| part.place.is_none());
    Ok(if is_one_track || !identity.is_of_the_middle() {
        (identity, parts)
    } else {
        divided(audio::identify_whole(path)?)
    })
}

fn name_of(part: &Part, file_hash: AudioHash, end_s: f64) -> AudioHash {
    if part.place.is_some() { file_hash.of_part(part.listed_start_s, end_s) } else { file_hash }
}

/// Each outcome comes with its [place](Part::place). With a `whole`, the second pass is made too, while that says so.
pub fn read(
    file: &Found,
    extractors: &[Extractor],
    whole: Option<&Permit>,
    store: &Store,
) -> Result<Vec<(Option<u32>, Outcome)>, StoreError> {
    let found = match file.content.clone() {
        Content::Audio(plans) => guarded(&file.path, move |path| contents(path, &plans)),
        Content::Problem(fault) => Err(fault),
    };
    let (identity, parts) = match found {
        Ok(found) => found,
        Err(fault) => return Ok(vec![(None, Outcome::Problem(fault))]),
    };
    claim_former_recordings(&file.path, identity, &parts, store)?;
    let ends = ends_key(&file.path, identity, whole.is_some(), store)?;
    let outcome = |part: Part| {
        let (audio, place, number) = (name_of(&part, identity.hash, part.span_s.end), part.place, part.tags.track);
        let due = whole.zip(ends).map(|(permit, ends)| Due::of(audio, ends, permit, store)).transpose()?.flatten();
        let outcome = match analyse(&file.path, part, audio, store.lacking(audio, extractors)?, due) {
            Ok(analysis) => Outcome::Track(Analysis { ends, ..analysis }.into()),
            Err(Fault { kind, reason }) => Outcome::Problem(match place.and(number) {
                Some(number) => Fault::new(kind, format!("track {number} of its CUE sheet: {reason}")),
                None => Fault { kind, reason },
            }),
        };
        Ok((place, outcome))
    };
    parts.into_iter().map(outcome).collect()
}

/// The ends of a long file are read only for the second pass, or to find what that has heard of it before it moved.
fn ends_key(path: &Path, identity: Identity, is_needed: bool, store: &Store) -> Result<Option<EndsKey>, StoreError> {
    let is_heard =
        || store.recording_named(identity.hash)?.map_or(Ok(false), |recording| store.has_heard(recording, None));
    if !identity.is_of_the_middle() {
        return Ok(Some(EndsKey::default()));
    }
    // A fault here is met again when the ends are decoded, and is reported then.
    let read = || guarded(path, move |path| Ok(EndsKey::of(path, identity)?)).unwrap_or_default();
    Ok((is_needed || is_heard()?).then(read))
}

/// A library of format 1 may know this audio by another hash.
fn claim_former_recordings(path: &Path, identity: Identity, parts: &[Part], store: &Store) -> Result<(), StoreError> {
    let name = |part: &Part| name_of(part, identity.hash, part.span_s.end);
    let Some(last) = parts.last() else { return Ok(()) };
    if !store.has_unclaimed_recordings()?
        || (store.recording_named(name(last))?.is_some() && !identity.may_join_former_recordings())
    {
        return Ok(());
    }
    let former = guarded(path, move |path| Ok(audio::former_identity(path, &identity)));
    let Ok(Some(FormerIdentity { duration_s, hash, sounds_the_same })) = former else { return Ok(()) };
    let inheritance = if sounds_the_same { Inheritance::Everything } else { Inheritance::Edits };
    parts.iter().try_for_each(|part| {
        let end_s = if part.place == last.place { duration_s } else { part.span_s.end.min(duration_s) };
        store.inherit(name_of(part, hash, end_s), name(part), inheritance)
    })
}

/// A recording waits for the second pass.
struct Due {
    permit: Permit,
    /// From an earlier first pass.
    summary: Option<Summary>,
}

impl Due {
    fn of(audio: AudioHash, ends: EndsKey, permit: &Permit, store: &Store) -> Result<Option<Self>, StoreError> {
        let summary = match store.recording_named(audio)? {
            Some(recording) if store.has_heard(recording, Some(ends))? => return Ok(None),
            Some(recording) => store.feature::<Overview>(recording)?.map(|overview| overview.summary),
            None => None,
        };
        Ok(Some(Self { permit: permit.clone(), summary }))
    }

    /// None if it is to be tried again, as after an interruption. No fault here undoes the first pass.
    fn hear(self, clip: Clip, middle: Option<Middle>, tag_bpm: Option<u16>) -> Option<Whole> {
        let Self { permit, summary } = self;
        let wanted = summary.map(|summary| Wanted::by_tag(summary.pulse(), &summary.tempi_bpm, tag_bpm))?;
        let whole = guarded(&clip.path.clone(), move |_| Ok(Whole::hear(&clip, middle, wanted, &|| permit.holds())));
        let is_interrupted = |fault: &Fault| fault.kind == ProblemKind::Interrupted;
        let whole = whole.unwrap_or_else(|fault| Some(Whole::failed(fault)));
        whole.filter(|whole| !whole.hearing.fault.as_ref().is_some_and(is_interrupted))
    }
}

fn analyse(path: &Path, part: Part, audio: AudioHash, lacking: Lacking, due: Option<Due>) -> Result<Analysis, Fault> {
    let (Lacking { extractors, is_update }, Part { span_s, tags, .. }) = (lacking, part);
    let (clip, mut features, mut middle) = (Clip::new(path, span_s.clone()), Vec::new(), None);
    if !extractors.is_empty() {
        let (clip, keeps_middle) = (clip.clone(), due.is_some());
        (features, middle) = guarded(path, move |_| {
            let signal = Signal::excerpt(&clip)?;
            let extract = |extractor: Extractor| {
                stalls::show_progress();
                (extractor, (extractor.extract)(&signal))
            };
            Ok((
                extractors.into_iter().map(extract).collect(),
                keeps_middle.then(|| Middle::of(&signal, &clip)).flatten(),
            ))
        })?;
    }
    let whole = due.and_then(|due| {
        let fresh = features.iter().find_map(|(_, blob)| Overview::from_blob(blob).ok());
        Due { summary: fresh.map(|overview| overview.summary).or(due.summary), ..due }.hear(clip, middle, tags.bpm)
    });
    Ok(Analysis { span_s, tags, audio, features, is_update, ends: None, whole })
}
