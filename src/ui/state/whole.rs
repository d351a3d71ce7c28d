//! The parts together. Only the dispatcher and the window's layout see them all.

use std::sync::Arc;

use egui::Context;

use super::facets::Facets;
use super::{
    Aligned, Comparison, Drawing, FamilyFinder, Finder, Inspection, Keeping, LibraryMap, MOST_IN_MATRIX, MarkedList,
    Notices, OpenLibrary, Selection, SidePanel, Suggestions, TrackList, WaveformReader,
};
use crate::audio::play::{Notify, Player};
use crate::library::{Store, StoreError};
use crate::listening::{BeatSource, Transport};
use crate::ui::dialog::Dialog;
use crate::ui::outbox::Outbox;
use crate::ui::settings::Settings;
use crate::ui::start::Surroundings;

pub struct State {
    pub settings: Settings,
    pub library: OpenLibrary,
    pub selection: Selection,
    pub finder: Finder,
    pub transport: Transport,
    pub families: FamilyFinder,
    pub keeping: Keeping,
    pub outbox: Outbox,
    pub focus: MarkedList,

    // Each of these belongs to one view.
    pub list: TrackList,
    pub side: SidePanel,
    pub suggestions: Suggestions,
    pub inspection: Inspection,
    pub comparison: Comparison,
    pub facets: Facets,
    pub drawing: Drawing,
    pub map: LibraryMap,
    pub seek_bar: WaveformReader,
    pub dialog: Option<Dialog>,
    /// What finished jobs have to show, once the open one has closed.
    pub waiting_dialogs: Vec<Dialog>,
    pub notices: Notices,
}

impl State {
    pub fn new(
        context: &Context,
        library: OpenLibrary,
        store: &Store,
        settings: Settings,
        surroundings: Surroundings,
    ) -> Result<Self, StoreError> {
        let repainter = context.clone();
        let repaint: Notify = Arc::new(move || repainter.request_repaint());
        let player = match surroundings {
            Surroundings::Desktop => Player::new(repaint.clone()),
            #[cfg(any(test, feature = "bench"))]
            Surroundings::Isolated => Player::without_device(),
        };
        let mut transport = Transport::new(player, BeatSource::new(store.reopen()?, Some(repaint)));
        transport.set_manner(settings.manner());
        Ok(Self {
            settings,
            library,
            selection: Selection::default(),
            finder: Finder::new(context, store)?,
            transport,
            families: FamilyFinder::new(context),
            keeping: Keeping::new(context, store)?,
            outbox: Outbox::new(context),
            focus: MarkedList::Left,
            list: TrackList::new(context),
            suggestions: Suggestions::new(context),
            side: SidePanel::default(),
            inspection: Inspection::new(context, store)?,
            comparison: Comparison::new(context, store)?,
            facets: Facets::new(context),
            drawing: Drawing::new(context),
            map: LibraryMap::new(context),
            seek_bar: WaveformReader::new(context),
            dialog: None,
            waiting_dialogs: Vec::new(),
            notices: Notices::new(surroundings == Surroundings::Desktop),
        })
    }

    /// None unless Compare shows them.
    pub fn shown_performances(&self) -> Option<Arc<Aligned>> {
        self.comparison.performances.current().filter(|_| self.settings.compares_performances())
    }

    /// The settings, with the present selection in them.
    pub fn lasting_settings(&self) -> Settings {
        let tracks = self.selection.tracks().iter().take(MOST_IN_MATRIX);
        let selected: Vec<String> = tracks.map(|track| track.address().to_string_lossy().into()).collect();
        if selected.is_empty() { self.settings.clone() } else { Settings { selected, ..self.settings.clone() } }
    }
}
