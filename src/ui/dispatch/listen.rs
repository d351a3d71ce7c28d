//! Joins the transport to the selection, the neighbours and the notices.

use std::sync::Arc;
use std::time::Duration;

use super::queue;
use crate::library::{Track, TrackId};
use crate::listening::{Opening, PlayItem, Pose, Purpose, RadioEnd, Unplayable, plan_journey};
use crate::ranking::Query;
use crate::ui::action::{Listen, Remote};
use crate::ui::command::Command;
use crate::ui::settings::Snap;
use crate::ui::state::{Listed, SideList, State};
use crate::units::counted;
use crate::work::QueueEdit;

const PLAYHEAD_PERIOD: Duration = Duration::from_millis(50);
/// So soon after a section's start, "previous" means the section before.
const SECTION_GRACE_S: f64 = 1.5;

pub fn perform(state: &mut State, action: Listen) {
    let transport = &mut state.transport;
    match action {
        Listen::From { track, start_s } => play_from(state, &track, start_s),
        Listen::Items(items) => transport.play(items),
        Listen::List(tracks) => {
            queue::change(state, QueueEdit::Replace, |transport| transport.play_list(&tracks));
            state.side.list = SideList::Queue;
        }
        Listen::Enqueue(tracks) => enqueue(state, &tracks),
        Listen::Auditions(tracks) => {
            transport.audition_all(tracks.iter().map(Opening::highlight));
            follow_audition(state);
        }
        Listen::SeekTo { position_s } => transport.seek_to(position_s),
        Listen::Volume(position) => state.settings.volume = position,
        #[cfg(target_os = "linux")]
        Listen::Speed(speed) => state.settings.speed = speed,
        Listen::Remote(request) => obey(state, request),
        Listen::Unqueue(item) => {
            queue::change(state, QueueEdit::Remove, |transport| _ = transport.queue.remove(&[item]))
        }
        Listen::ExtendRadio(plan) => match transport.extend_radio(plan) {
            Ok(()) => {}
            Err(end @ RadioEnd::RanOut) => state.notices.tell(end),
            Err(end @ RadioEnd::Failed(_)) => state.notices.complain(&end.into()),
        },
    }
}

fn obey(state: &mut State, request: Remote) {
    let (transport, pose) = (&state.transport, state.transport.pose());
    let left_s = transport.now().and_then(|now| Some(now.item.track.duration_s()? - now.position_s));
    match request {
        Remote::Play => resume(state),
        Remote::Pause => state.transport.set_paused(true),
        Remote::Stop => state.transport.halt(),
        Remote::Next if has_next(state) => {
            next(state);
            state.transport.restore(pose);
        }
        Remote::Previous if transport.has_previous() => {
            state.transport.go_back();
            state.transport.restore(pose);
        }
        Remote::Next | Remote::Previous => {}
        Remote::SeekBy { .. } if pose == Pose::Stopped => {}
        Remote::SeekBy { step_s } if left_s.is_some_and(|left_s| step_s > left_s) => {
            obey(state, if has_next(state) { Remote::Next } else { Remote::Stop });
        }
        Remote::SeekBy { step_s } => state.transport.seek_by(step_s),
    }
}

pub fn keep_playing(state: &mut State) {
    state.transport.set_manner(state.settings.manner());
    state.transport.set_volume(state.settings.volume.powi(2));
    if state.transport.update() {
        follow_audition(state);
    }
    if let Some(failure) = state.transport.take_failure() {
        state.notices.complain(&failure.into());
    }
    if state.transport.is_sounding() && !state.transport.lacks_device() {
        // Without a graphics card, frames take their time from the indexer.
        let period = PLAYHEAD_PERIOD * if state.library.progress.is_busy() { 4 } else { 1 };
        state.outbox.context.request_repaint_after(period);
    }
    if let Some(ranker) = state.finder.ranker()
        && let Some(request) = state.transport.radio_request()
    {
        let (balance, restriction) = (state.settings.balance, state.side.restriction.clone());
        let work = state.keeping.work.clone();
        let plan = move || Ok(Some(Listen::ExtendRadio(request.plan(&ranker, balance, &restriction, &work)).into()));
        state.outbox.in_background("planning the radio", plan);
    }
}

fn explain_refusal(state: &mut State, outcome: Result<(), Unplayable>) {
    outcome.unwrap_or_else(|reason| state.notices.tell(reason));
}

pub fn play_from(state: &mut State, track: &Track, start_s: f64) {
    let outcome = state.transport.play_from(track, start_s);
    explain_refusal(state, outcome);
}

/// Without a list to go on down.
pub fn play_song(state: &mut State, track: &Track, start_s: f64) {
    let outcome = state.transport.play_song(track, start_s);
    explain_refusal(state, outcome);
}

/// `rows` are those before it in its list, and those after.
pub fn play_row(state: &mut State, track: &Track, start_s: f64, rows: [&[TrackId]; 2]) {
    let (queue, mut outcome) = (&state.transport.queue, Ok(()));
    state.keeping.drops_asked = queue.items().len() > queue.following();
    queue::change(state, QueueEdit::Replace, |transport| outcome = transport.play_row(track, start_s, rows));
    explain_refusal(state, outcome);
}

/// And on down the neighbours.
pub fn play_neighbour(state: &mut State, track: &Track, start_s: f64) {
    let all = state.finder.neighbour_tracks(&state.library.snapshot.catalog);
    let all: Vec<TrackId> = all.iter().map(|track| track.id).collect();
    match all.iter().position(|&id| id == track.id) {
        Some(place) if !state.settings.is_studying() => {
            play_row(state, track, start_s, [&all[..place], &all[place + 1..]])
        }
        _ => play_from(state, track, start_s),
    }
}

/// What was paused, or else the queue, or else the selected track.
pub fn resume(state: &mut State) {
    if state.transport.now().is_some() {
        state.transport.set_paused(false);
    } else if state.settings.is_studying() || !state.transport.skip() {
        state.outbox.send(Command::PlaySelected);
    }
}

/// Also lays the track's curves over the selected one's.
pub fn audition(state: &mut State, track: &Track) {
    if state.selection.ids().first() != Some(&track.id) || state.selection.rhythm.is_some() {
        state.selection.set_partner(Some(track.id), None);
    }
    let outcome = state.transport.audition(&Opening::highlight(track));
    explain_refusal(state, outcome);
}

pub fn audition_listed(state: &mut State, listed: &Listed) {
    state.selection.set_partner(Some(listed.track.id), listed.part_s());
    let outcome = state.transport.audition(&listed.opening());
    explain_refusal(state, outcome);
}

/// So many rows on from the neighbour that was heard last.
fn neighbour_at(State { finder, selection, library, .. }: &State, step: isize) -> Option<Listed> {
    let rows = &finder.neighbours()?.rows;
    let heard = rows.iter().position(|row| selection.is_partner(row));
    let row = rows.get(heard.map_or(0, |place| place.saturating_add_signed(step)))?.clone();
    Some(Listed { track: selection.find(&library.snapshot.catalog, row.track)?.clone(), row })
}

pub fn audition_neighbour(state: &mut State, step: isize) {
    if let Some(listed) = neighbour_at(state, step) {
        audition_listed(state, &listed);
        state.side.reveals_partner = true;
    }
}

pub fn audition_all(state: &mut State) {
    let all = state.finder.listed(&state.library.snapshot.catalog, &state.selection);
    state.transport.audition_all(all.iter().map(Listed::opening));
    follow_audition(state);
}

pub fn has_next(state: &State) -> bool {
    state.transport.has_next() || neighbour_at(state, 1).is_some()
}

/// After a neighbour, or with nothing to follow, it is the next neighbour's turn.
pub fn next(state: &mut State) {
    let State { transport, selection, side, .. } = &*state;
    let is_neighbour =
        transport.is_on_detour() && !transport.has_script() && transport.playing() == selection.partner_id();
    let has_another = is_neighbour && side.list == SideList::Neighbours && neighbour_at(state, 1).is_some();
    if !has_another && state.transport.skip() { follow_audition(state) } else { audition_neighbour(state, 1) }
}

fn follow_audition(state: &mut State) {
    let State { transport, finder, selection, library, side, .. } = state;
    let is_settled = transport.purpose() == Some(Purpose::Audition) && transport.awaited().is_none();
    let Some(item) = transport.now().filter(|_| is_settled).map(|now| &now.item) else { return };
    let gap_s = |listed: &&Listed| (listed.opening().start_s - item.span_s.start).abs();
    let all = finder.listed(&library.snapshot.catalog, selection);
    let heard =
        all.iter().filter(|listed| listed.track.id == item.track.id).min_by(|a, b| gap_s(a).total_cmp(&gap_s(b)));
    selection.set_partner(Some(item.track.id), heard.and_then(Listed::part_s));
    side.reveals_partner = true;
}

pub fn enqueue(state: &mut State, tracks: &[Track]) {
    enqueue_before(state, tracks, None);
}

pub fn play_next(state: &mut State, tracks: &[Track]) {
    enqueue_before(state, tracks, state.transport.queue.items().front().cloned());
}

pub fn enqueue_before(state: &mut State, tracks: &[Track], before: Option<Arc<PlayItem>>) {
    let length = state.transport.queue.items().len();
    queue::change(state, QueueEdit::Add, |transport| transport.queue.insert(tracks, before.as_ref()));
    state.notices.tell(match state.transport.queue.items().len() - length {
        0 => "Nothing was queued, since a track must be online and analysed".into(),
        added => format!("Added {} to the queue", counted(added, "track")),
    });
}

pub fn start_radio(state: &mut State, origin: Query) {
    queue::change(state, QueueEdit::Replace, |transport| transport.start_radio(origin));
    state.side.list = SideList::Queue;
}

/// From the selected track to another.
pub fn start_journey(state: &State, end: Track) {
    let Some((start, ranker)) = state.selection.first().cloned().zip(state.finder.ranker()) else { return };
    let balance = state.settings.balance;
    let plan = move || Ok(Some(Listen::List(plan_journey(&ranker, [start, end], balance)?).into()));
    state.outbox.in_background("planning the journey", plan);
}

pub fn toggle_loop(state: &mut State) {
    let Some((track, passage_s)) = state.selection.first().cloned().zip(state.selection.passage_s.clone()) else {
        return;
    };
    if state.transport.is_looping_from(passage_s.start) {
        return state.transport.end_detour();
    }
    let grid = state.inspection.grid.of(&track).filter(|_| state.settings.snap != Snap::Off);
    let passage_s = grid.and_then(|grid| grid.in_whole_bars(&passage_s)).unwrap_or(passage_s);
    state.selection.passage_s = Some(passage_s.clone());
    let outcome = PlayItem::looped(&track, passage_s).map(|item| state.transport.play([item]));
    explain_refusal(state, outcome);
}

pub fn jump_section(state: &mut State, track: &Track, is_forward: bool) {
    let Some(structure) = state.inspection.structure.current() else { return };
    let own = state.keeping.work.own(track);
    let mut starts_s = own.annotations.sections_or(&structure.sections).iter().map(|section| section.span_s.start);
    let position_s = state.transport.position_in(track).unwrap_or(0.0);
    let start_s = if is_forward {
        starts_s.find(|&start_s| start_s > position_s + 0.01)
    } else {
        starts_s.rfind(|&start_s| start_s < position_s - SECTION_GRACE_S).or(Some(0.0))
    };
    if let Some(start_s) = start_s {
        play_from(state, track, start_s);
    }
}

/// While one of the aligned performances plays: the next that has the same place, and that place.
pub fn other_performance(state: &State) -> Option<(Track, f64)> {
    let aligned = state.shown_performances()?;
    let tracks: Vec<&Track> = aligned.tracks().collect();
    let heard = |(place, track): (usize, &&Track)| Some((place, state.transport.position_in(track)?));
    let (from, position_s) = tracks.iter().enumerate().find_map(heard)?;
    let mut others = (1..tracks.len()).map(|step| (from + step) % tracks.len());
    others.find_map(|to| Some((tracks[to].clone(), aligned.across_s(from, position_s, to)?)))
}

pub fn switch_performance(state: &mut State) {
    if let Some((track, start_s)) = other_performance(state) {
        play_from(state, &track, start_s);
    }
}
