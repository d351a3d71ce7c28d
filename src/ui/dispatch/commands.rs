//! What each command of the table does, and when it can be used.

use super::rows::Step;
use super::{annotate, beats, browse, correct, draw, history, label, listen, queue, rows, show};
use crate::annotations::{BeatEdit, Tier};
use crate::inspect::Span;
use crate::library::Track;
use crate::listening::{Repeat, Transport};
use crate::logging;
use crate::ranking::{Query, Subject};
use crate::ui::command::{Command, TrackCommand};
use crate::ui::dialog::{Dialog, FolderEntry, Imported, Named};
use crate::ui::settings::{SPEEDS, Tab};
use crate::ui::state::{Gesture, Listed, SideList, State};
use crate::work::{Direction, QueueEdit, Verdict};

const SEEK_STEP_S: f64 = 5.0;

pub fn is_available(state: &State, command: Command) -> bool {
    let State { selection, transport, library, .. } = state;
    let has_neighbours = || state.finder.neighbours().is_some_and(|list| !list.rows.is_empty());
    let own = correct::own(state);
    let annotated = own.as_ref().map(|own| &own.annotations);
    let (sets_tempo, sets_bars) = own.as_ref().map_or((false, false), |own| (own.sets_tempo(), own.sets_bars()));
    let has_queue = !transport.queue.items().is_empty();
    match command {
        Command::Back => selection.can_go_back(),
        Command::Forward => selection.can_go_forward(),
        Command::AuditionAll | Command::StartRadio => has_neighbours(),
        Command::ExportList | Command::KeepList if state.side.list == SideList::Queue => has_queue,
        Command::ExportList | Command::KeepList => has_neighbours(),
        Command::MoreLike | Command::LessLike if state.side.is_suggesting() => state.suggestions.heard.is_some(),
        Command::BackToSong => transport.left_song().is_some(),
        Command::RemoveRows => rows::can_remove(state),
        Command::LabelSelection => selection.first().is_some(),
        Command::MoreLike | Command::LessLike => selection.partner().is_some(),
        Command::TapKick | Command::TapSnare | Command::TapHat => state.settings.tab == Tab::Browse,
        Command::KeepSearch => !state.list.search.trim().is_empty(),
        Command::Undo => state.outbox.undoing.is_some(),
        Command::Redo => state.outbox.redoing.is_some(),
        Command::LostWork => !state.keeping.lost().is_empty(),
        Command::ListPassages => state.settings.method.0.has_sliders(),
        Command::TapTempo => !sets_tempo,
        Command::ZoomToPassage | Command::LoopPassage | Command::FindGroove => selection.passage_s.is_some(),
        Command::PlayOrPause => transport.now().is_some() || has_queue || selection.first().is_some(),
        Command::Next => listen::has_next(state),
        Command::Previous => transport.now().is_some(),
        Command::HalveGrid => correct::scaled_bpm(state, 0.5).is_some(),
        Command::DoubleGrid => correct::scaled_bpm(state, 2.0).is_some(),
        Command::DownbeatEarlier | Command::DownbeatLater => {
            !sets_bars && correct::after_downbeat_s(state, 0.0).is_some()
        }
        Command::DownbeatOffBeat => !sets_tempo && correct::after_downbeat_s(state, 0.0).is_some(),
        Command::FillWindow => matches!(state.settings.tab, Tab::Explore | Tab::Compare),
        Command::SwitchPerformance => listen::other_performance(state).is_some(),
        Command::SplitSection
        | Command::SplitPart
        | Command::AddNote
        | Command::TapDownbeat
        | Command::TapBeat
        | Command::StartMetre => annotate::playhead_s(state).is_some(),
        Command::AddSection | Command::AddPart => annotated.is_some() && selection.passage_s.is_some(),
        Command::NamePart => annotated.is_some_and(|annotations| !annotations.subsections.is_empty()),
        Command::NextUnsure => beats::grid(state).is_some(),
        Command::HalveBeats | Command::DoubleBeats => {
            selection.passage_s.is_some() && beats::count_in_passage(state) > 2
        }
        Command::RemoveBeats => selection.passage_s.is_some() && beats::count_in_passage(state) > 0,
        Command::AcceptBeats => beats::count_in_passage(state) > 1,
        Command::ForgetBeats => annotated.is_some_and(|annotations| annotations.has_beats()),
        Command::CarryOver => annotate::can_carry(state),
        Command::NameSection | Command::ImportAnnotations | Command::ExportAnnotations => annotated.is_some(),
        Command::ClearQueue => has_queue,
        Command::StopRadio => transport.radio().is_some(),
        Command::OpenOwnLibrary => library.is_demo && library.has_own,
        Command::OpenDemo => !library.is_demo,
        _ => true,
    }
}

pub fn run(state: &mut State, command: Command) {
    // The writer may have a change in hand that the window has not heard of yet.
    if !is_available(state, command) && !matches!(command, Command::Undo | Command::Redo) {
        return;
    }
    let (selected, partner) = (state.selection.first().cloned(), state.selection.partner().cloned());
    let partner_s = state.selection.partner_s().cloned();
    match command {
        Command::PlayOrPause if state.transport.is_sounding() => state.transport.set_paused(true),
        Command::PlayOrPause => listen::resume(state),
        Command::PlaySelected => rows::play_marked(state),
        Command::NextNeighbour | Command::PreviousNeighbour if state.side.is_suggesting() => {
            let next = state.suggestions.stepped(if command == Command::NextNeighbour { 1 } else { -1 });
            if let Some(track) = next {
                label::hear(state, track);
            }
        }
        Command::NextNeighbour => listen::audition_neighbour(state, 1),
        Command::PreviousNeighbour => listen::audition_neighbour(state, -1),
        Command::PlayNeighbour => partner.iter().for_each(|track| play(state, track, partner_s.clone())),
        Command::AuditionAll => listen::audition_all(state),
        Command::StartRadio => state.selection.query().into_iter().for_each(|query| listen::start_radio(state, query)),
        Command::Enqueue => selected.iter().for_each(|track| run_on(state, TrackCommand::Enqueue, track)),
        Command::PlayNext => selected.iter().for_each(|track| run_on(state, TrackCommand::PlayNext, track)),
        Command::BackToSong => _ = state.transport.return_to_song(),
        Command::Shuffle => state.settings.shuffles ^= true,
        Command::Repeat => {
            state.settings.repeat = match state.settings.repeat {
                Repeat::Off => Repeat::All,
                Repeat::All => Repeat::One,
                Repeat::One => Repeat::Off,
            };
        }
        Command::Next => listen::next(state),
        Command::Previous => state.transport.go_back(),
        Command::SeekForward => state.transport.seek_by(SEEK_STEP_S),
        Command::SeekBack => state.transport.seek_by(-SEEK_STEP_S),
        Command::MatchBeat => state.settings.matches_beat ^= true,
        Command::Slower => {
            state.settings.speed =
                SPEEDS.into_iter().rfind(|&speed| speed < state.settings.speed).unwrap_or(state.settings.speed)
        }
        Command::Faster => {
            state.settings.speed =
                SPEEDS.into_iter().find(|&speed| speed > state.settings.speed).unwrap_or(state.settings.speed)
        }
        Command::Click => state.settings.clicks ^= true,
        Command::ClearQueue => queue::change(state, QueueEdit::Clear, Transport::clear_queue),
        Command::StopRadio => state.transport.stop_radio(),

        Command::Search => state.list.focuses_search = true,
        Command::SelectNext => rows::step(state, Step::Rows(1), Gesture::Only),
        Command::SelectPrevious => rows::step(state, Step::Rows(-1), Gesture::Only),
        Command::PageDown => rows::step(state, Step::Pages(1), Gesture::Only),
        Command::PageUp => rows::step(state, Step::Pages(-1), Gesture::Only),
        Command::SelectFirst => rows::step(state, Step::Rows(isize::MIN), Gesture::Only),
        Command::SelectLast => rows::step(state, Step::Rows(isize::MAX), Gesture::Only),
        Command::ExtendDown => rows::step(state, Step::Rows(1), Gesture::Extend),
        Command::ExtendUp => rows::step(state, Step::Rows(-1), Gesture::Extend),
        Command::ExtendPageDown => rows::step(state, Step::Pages(1), Gesture::Extend),
        Command::ExtendPageUp => rows::step(state, Step::Pages(-1), Gesture::Extend),
        Command::ExtendToFirst => rows::step(state, Step::Rows(isize::MIN), Gesture::Extend),
        Command::ExtendToLast => rows::step(state, Step::Rows(isize::MAX), Gesture::Extend),
        Command::SelectAll => rows::mark_all(state),
        Command::RemoveRows => rows::remove_marked(state),
        Command::ShowTable if state.settings.tab == Tab::Table => state.settings.tab = state.list.covered_tab,
        Command::ShowTable => {
            state.list.covered_tab = std::mem::replace(&mut state.settings.tab, Tab::Table);
            state.list.reveals_selection = true;
        }
        Command::Favourite => {
            // Several that are selected are plainly meant. Otherwise it is what is heard.
            let heard = state.transport.now().filter(|now| !now.is_paused && state.selection.ids().len() < 2);
            let meant = heard.map(|now| now.item.track.clone()).or(selected);
            if let Some(track) = &meant {
                run_on(state, TrackCommand::Favourite, track);
            }
        }
        Command::LabelSelection => state.outbox.offer_labels(state.selection.ids().to_vec()),
        Command::ExploreNeighbour => partner.iter().for_each(|track| explore(state, track, partner_s.clone())),
        Command::Back => {
            state.selection.go_back();
            state.list.reveals_selection = true;
        }
        Command::Forward => {
            state.selection.go_forward();
            state.list.reveals_selection = true;
        }
        Command::ShowExplore => state.settings.tab = Tab::Explore,
        Command::ShowCompare => state.settings.tab = Tab::Compare,
        Command::ShowMap => state.settings.tab = Tab::Map,
        Command::ShowBrowse => state.settings.tab = Tab::Browse,
        Command::ShowStudy => state.settings.tab = Tab::Study,
        Command::MoreLike | Command::LessLike if state.side.is_suggesting() => {
            let verdict = if command == Command::MoreLike { Verdict::Give } else { Verdict::Refuse };
            if let Some(track) = state.suggestions.heard {
                label::answer(state, track, verdict);
            }
        }
        Command::MoreLike => partner.iter().for_each(|track| browse::judge(state, track, true)),
        Command::LessLike => partner.iter().for_each(|track| browse::judge(state, track, false)),
        Command::ForgetRhythm => state.selection.set_rhythm(None),
        Command::LoopRhythm => draw::toggle_loop(state),
        Command::TapKick => draw::tap(state, 0),
        Command::TapSnare => draw::tap(state, 1),
        Command::TapHat => draw::tap(state, 2),
        Command::UseWholeTrack => state.selection.groove_s = None,
        Command::UseFirstTrack => selected.iter().for_each(|track| browse::select(state, vec![track.id])),

        Command::NextSection => selected.iter().for_each(|track| listen::jump_section(state, track, true)),
        Command::PreviousSection => selected.iter().for_each(|track| listen::jump_section(state, track, false)),
        Command::ZoomToPassage => {
            state.selection.passage_s.iter().for_each(|span_s| state.inspection.pane.show(span_s))
        }
        Command::ZoomOut => zoom_out(state),
        Command::LoopPassage => listen::toggle_loop(state),
        Command::FindGroove => browse::ask_for(state, state.selection.passage_s.clone()),
        Command::ListPassages => {
            (state.settings.lists_passages, state.side.list) = (!state.settings.lists_passages, SideList::Neighbours);
        }
        Command::ClearPassage => {
            state.selection.groove_s = None;
            if state.selection.passage_s.take().is_some_and(|span_s| state.transport.is_looping_from(span_s.start)) {
                state.transport.end_detour();
            }
        }
        Command::TapTempo => correct::tap_tempo(state),
        Command::HalveGrid => correct::scale_grid(state, 0.5),
        Command::DoubleGrid => correct::scale_grid(state, 2.0),
        Command::DownbeatEarlier => correct::move_downbeat(state, -1.0),
        Command::DownbeatLater => correct::move_downbeat(state, 1.0),
        Command::DownbeatOffBeat => correct::move_downbeat(state, 0.5),
        Command::FoldPanels => state.settings.folds_panels ^= true,
        Command::FillWindow => state.settings.matrix_fills_window ^= true,
        Command::SwitchPerformance => listen::switch_performance(state),

        Command::SplitSection => annotate::split(state, Tier::Section),
        Command::AddSection => annotate::add_section(state, Tier::Section),
        Command::NameSection => annotate::ask_for_name(state, Tier::Section),
        Command::SplitPart => annotate::split(state, Tier::Subsection),
        Command::AddPart => annotate::add_section(state, Tier::Subsection),
        Command::NamePart => annotate::ask_for_name(state, Tier::Subsection),
        Command::AddNote => annotate::ask_for_note(state),
        Command::TapDownbeat => beats::tap_downbeat(state),
        Command::TapBeat => beats::tap_beat(state),
        Command::StartMetre => beats::ask_for_metre(state),
        Command::NextUnsure => beats::go_to_unsure(state),
        Command::HalveBeats => beats::edit_passage(state, BeatEdit::halve),
        Command::DoubleBeats => beats::edit_passage(state, BeatEdit::double),
        Command::RemoveBeats => beats::edit_passage(state, |_, span_s| BeatEdit::Remove(span_s.clone())),
        Command::AcceptBeats => beats::edit_passage(state, BeatEdit::accept),
        Command::ForgetBeats => beats::edit_passage(state, |_, span_s| BeatEdit::Forget(span_s.clone())),
        Command::CarryOver => annotate::carry(state),
        Command::ImportAnnotations => state.dialog = Some(Dialog::import(Imported::Annotations)),
        Command::ExportAnnotations => annotate::export(state),

        Command::OpenFile => state.dialog = Some(Dialog::import(Imported::Anything)),
        Command::Folders => state.dialog = Some(Dialog::Folders(FolderEntry::default())),
        Command::Problems => state.dialog = Some(Dialog::Problems),
        Command::ExportList => {
            let (name, tracks) = show::side_list(state);
            show::export_tracks(state, &name, tracks);
        }
        Command::KeepList => {
            let (name, tracks) = show::side_list(state);
            state.outbox.offer_playlists(&tracks, &name);
        }
        Command::NewPlaylist => state.dialog = Some(Dialog::naming(Named::Entries(Vec::new()), "")),
        Command::KeepSearch => {
            let search = state.list.search.trim();
            state.dialog = Some(Dialog::naming(Named::Search(search.into()), search));
        }
        Command::ImportPlaylist => state.dialog = Some(Dialog::import(Imported::Playlist)),
        Command::Undo => history::go(state, Direction::Undo),
        Command::Redo => history::go(state, Direction::Redo),
        Command::LostWork => state.dialog = Some(Dialog::LostWork { search: String::new() }),
        Command::Backups => show::backups(state),
        Command::PauseIndexing => state.library.set_paused(true),
        Command::ResumeIndexing => state.library.set_paused(false),
        Command::RetryAll => state.library.change_and_scan(|store| store.retry(None)),
        Command::OpenOwnLibrary | Command::OpenDemo => state.library.switch(),
        Command::ShowLog => show::in_folder(&state.outbox, state.library.data_folder.join(logging::FILE_NAME)),
        Command::Shortcuts => state.dialog = Some(Dialog::Shortcuts),
        Command::Quit => state.outbox.context.send_viewport_cmd(egui::ViewportCommand::Close),
    }
}

/// Queueing, labelling, keeping and exporting take the whole selection where the track is one of it.
pub fn run_on(state: &mut State, command: TrackCommand, track: &Track) {
    let ids = state.selection.taken_with(track.id);
    let tracks = |state: &State| if ids.len() > 1 { rows::tracks(state, &ids) } else { vec![track.clone()] };
    match command {
        TrackCommand::Play => listen::play_song(state, track, 0.0),
        TrackCommand::PlayNext => listen::play_next(state, &tracks(state)),
        TrackCommand::Favourite => label::toggle_favourite(state, &tracks(state)),
        TrackCommand::Label => state.outbox.offer_labels(ids),
        TrackCommand::Audition => listen::audition(state, track),
        TrackCommand::Enqueue => listen::enqueue(state, &tracks(state)),
        TrackCommand::StartRadio => listen::start_radio(state, Query::of(Subject::Tracks(vec![track.clone()]))),
        TrackCommand::MoreLike => browse::judge(state, track, true),
        TrackCommand::LessLike => browse::judge(state, track, false),
        TrackCommand::AddToPlaylist => state.outbox.offer_playlists(&tracks(state), ""),
        TrackCommand::Explore => browse::explore(state, track.id),
        TrackCommand::Compare => compare(state, track, None),
        TrackCommand::Journey => listen::start_journey(state, track.clone()),
        TrackCommand::ExportSelection => show::export_tracks(state, "Selection", tracks(state)),
        TrackCommand::ShowInFolder => show::in_folder(&state.outbox, track.path.clone()),
    }
}

pub fn run_on_neighbour(state: &mut State, command: TrackCommand, listed: &Listed) {
    let (track, part_s) = (&listed.track, listed.part_s());
    match command {
        TrackCommand::Play => play(state, track, part_s),
        TrackCommand::Audition => listen::audition_listed(state, listed),
        TrackCommand::Explore => explore(state, track, part_s),
        TrackCommand::Compare => compare(state, track, part_s),
        _ => run_on(state, command, track),
    }
}

fn play(state: &mut State, track: &Track, passage_s: Option<Span>) {
    listen::play_neighbour(state, track, passage_s.map_or(0.0, |span_s| span_s.start));
}

fn explore(state: &mut State, track: &Track, passage_s: Option<Span>) {
    browse::explore(state, track.id);
    if passage_s.is_some() {
        browse::ask_for(state, passage_s);
    }
}

fn compare(state: &mut State, track: &Track, passage_s: Option<Span>) {
    state.selection.set_partner(Some(track.id), passage_s);
    state.settings.tab = Tab::Compare;
}

fn zoom_out(State { inspection, comparison, map, .. }: &mut State) {
    let planes = [&mut inspection.pane.zoom, &mut comparison.pane.zoom, &mut comparison.group_zoom, &mut map.zoom];
    let curves = inspection.curves.zooms.iter_mut().chain(&mut comparison.curves.zooms);
    let others = inspection
        .study
        .zooms
        .values_mut()
        .chain([&mut comparison.performances.zoom, &mut comparison.performances.bars_zoom]);
    curves.chain(planes).chain(others).for_each(|zoom| zoom.reset());
}
