//! What each command does, and when it can be used.

use super::{Dialog, Export, SideList, Source, State};
use crate::library::Track;
use crate::ui::command::Command;
use crate::ui::settings::Tab;

const SEEK_STEP_S: f64 = 5.0;
/// So soon after a section's start, "previous" means the section before.
const SECTION_GRACE_S: f64 = 1.5;

impl State {
    pub fn can_run(&self, command: Command) -> bool {
        let has_neighbours = || self.finder.neighbours().is_some_and(|list| !list.rows.is_empty());
        match command {
            Command::Back => self.selection.can_go_back(),
            Command::Forward => self.selection.can_go_forward(),
            Command::AuditionAll | Command::StartRadio => has_neighbours(),
            Command::ExportList if self.side_list == SideList::Queue => !self.transport.queue.is_empty(),
            Command::ExportList => has_neighbours(),
            Command::ZoomToPassage | Command::LoopPassage | Command::FindGroove => self.selection.passage_s.is_some(),
            Command::PlayOrPause => self.transport.now.is_some() || self.selected().is_some(),
            Command::Next => !self.transport.queue.is_empty() || has_neighbours(),
            Command::Previous => self.transport.now.is_some(),
            _ => true,
        }
    }

    pub fn run(&mut self, command: Command) {
        if !self.can_run(command) {
            return;
        }
        self.context.request_repaint();
        let (selected, partner) = (self.selected().cloned(), self.partner().cloned());
        let position_s = self.transport.now.as_ref().map_or(0.0, |now| now.position_s);
        match command {
            Command::PlayOrPause if self.transport.now.is_some() => {
                self.transport.set_paused(self.transport.is_sounding())
            }
            Command::PlayOrPause if self.transport.skip() => {}
            Command::PlayOrPause | Command::PlaySelected => {
                selected.iter().for_each(|track| self.play_from(track, 0.0))
            }
            Command::NextNeighbour => self.audition_neighbour(1),
            Command::PreviousNeighbour => self.audition_neighbour(-1),
            Command::PlayNeighbour => partner.iter().for_each(|track| self.play_from(track, 0.0)),
            Command::AuditionAll => self.audition_all(),
            Command::StartRadio => selected.into_iter().for_each(|track| self.start_radio(track)),
            Command::Enqueue => self.enqueue(&self.selected_tracks()),
            Command::Next if self.transport.skip() => self.follow_audition(),
            Command::Next => self.audition_neighbour(1),
            Command::Previous => self.transport.go_back(),
            Command::SeekForward => self.transport.seek(position_s + SEEK_STEP_S),
            Command::SeekBack => self.transport.seek(position_s - SEEK_STEP_S),

            Command::Search => self.listing.focuses_search = true,
            Command::SelectNext => self.step_selection(1),
            Command::SelectPrevious => self.step_selection(-1),
            Command::ExploreNeighbour => partner.iter().for_each(|track| self.explore(track.id)),
            Command::Back | Command::Forward => {
                if command == Command::Back {
                    self.selection.go_back()
                } else {
                    self.selection.go_forward()
                }
                self.listing.reveals_selection = true;
            }
            Command::ShowExplore => self.settings.tab = Tab::Explore,
            Command::ShowCompare => self.settings.tab = Tab::Compare,
            Command::ShowMap => self.settings.tab = Tab::Map,

            Command::NextSection | Command::PreviousSection => {
                selected.iter().for_each(|track| self.jump_section(track, command == Command::NextSection))
            }
            Command::ZoomToPassage => self.selection.passage_s.iter().for_each(|span_s| self.bench.pane.show(span_s)),
            Command::ZoomOut => {
                [&mut self.bench.pane, &mut self.comparison.pane].into_iter().for_each(|pane| pane.show_all())
            }
            Command::LoopPassage => self.toggle_loop(),
            Command::FindGroove => {
                (self.selection.groove_s, self.side_list) = (self.selection.passage_s.clone(), SideList::Neighbours)
            }
            Command::ClearPassage => {
                self.is_looping_passage().then(|| self.transport.stop());
                (self.selection.passage_s, self.selection.groove_s) = (None, None);
            }
            Command::TapTempo => match self.tapper.tap(self.context.input(|input| input.time)) {
                Some(bpm) => self.correct_tempo(Some(bpm)),
                None => self.tell("Keep tapping the beat to correct the tempo"),
            },

            Command::Folders => self.dialog = Some(Dialog::Folders { typed: String::new(), error: None }),
            Command::Problems => self.dialog = Some(Dialog::Problems),
            Command::ExportList => self.export_side_list(selected),
            Command::Shortcuts => self.dialog = Some(Dialog::Shortcuts),
            Command::Quit => self.context.send_viewport_cmd(egui::ViewportCommand::Close),
        }
    }

    pub fn select_listed(&mut self, track: &Track) {
        self.select(vec![track.id]);
        if self.settings.auditions_on_select {
            self.audition(track);
        }
    }

    fn step_selection(&mut self, step: isize) {
        let rows = self.listing.latest();
        let place = rows.iter().position(|id| Some(id) == self.selection.tracks.last());
        let next = rows.get(place.map_or(0, |place| place.saturating_add_signed(step)));
        if let Some(track) = next.and_then(|&id| self.track(id)).cloned() {
            self.select_listed(&track);
            self.listing.reveals_selection = true;
        }
    }

    fn jump_section(&mut self, track: &Track, is_forward: bool) {
        let Some(structure) = self.bench.structure.current() else { return };
        let mut starts_s = structure.sections(self.settings.matrix.features).iter().map(|section| section.span_s.start);
        let position_s = self.transport.position_in(track).unwrap_or(0.0);
        let start_s = if is_forward {
            starts_s.find(|&start_s| start_s > position_s + 0.01)
        } else {
            starts_s.rfind(|&start_s| start_s < position_s - SECTION_GRACE_S).or(Some(0.0))
        };
        start_s.into_iter().for_each(|start_s| self.play_from(track, start_s));
    }

    fn export_side_list(&mut self, selected: Option<Track>) {
        let playing = self.transport.now.iter().map(|now| &now.cue);
        let (name, tracks) = match self.side_list {
            SideList::Queue => {
                ("Queue".into(), playing.chain(&self.transport.queue).map(|cue| cue.track.clone()).collect())
            }
            SideList::Neighbours => {
                let name = format!("Near {}", selected.as_ref().map(Track::title).unwrap_or_default());
                (name, selected.into_iter().chain(self.neighbour_tracks()).collect())
            }
        };
        self.dialog = Some(Dialog::Export(Export::new(&name, Source::Playlist(tracks))));
    }
}
