//! The choices that survive a restart. eframe keeps the window's size beside them.

use serde::{Deserialize, Serialize};

use crate::analysis::Grid;
use crate::inspect::{self, View};
use crate::listening::{Manner, Repeat};
use crate::methods::{Balance, Method};
use crate::search::Grouping;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Tab {
    #[default]
    Explore,
    Compare,
    Map,
    Browse,
    Study,
    /// The list on the left, widened over the views.
    Table,
}

/// Where the ends of sections, notes and loops come to lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Snap {
    #[default]
    Bars,
    Beats,
    Off,
}

/// Where the beats have a gap, nothing is near enough to snap to.
const SNAP_REACH_S: f64 = 2.5;
pub const SPEEDS: [f64; 9] = [0.5, 0.6, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0];

impl Snap {
    pub fn apply(self, grid: &Grid, time_s: f64) -> f64 {
        let nearest_s = grid.nearest_s(time_s, self == Self::Bars).filter(|_| self != Self::Off);
        nearest_s.filter(|nearest_s| (nearest_s - time_s).abs() < SNAP_REACH_S).unwrap_or(time_s)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Column {
    #[default]
    Title,
    Artist,
    Album,
    Length,
    Tempo,
    Metre,
    Swing,
    Labels,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub column: Column,
    pub is_descending: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Colouring {
    #[default]
    Tempo,
    Metre,
    Swing,
    Family,
    Label,
    Genre,
    Folder,
}

/// A [`Method`] that is stored by its name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Chosen(pub &'static Method);

impl From<String> for Chosen {
    fn from(name: String) -> Self {
        Self(Method::named(&name).unwrap_or(Method::default()))
    }
}

impl From<Chosen> for String {
    fn from(chosen: Chosen) -> Self {
        chosen.0.name.into()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub tab: Tab,
    pub order: Order,
    pub grouping: Option<Grouping>,
    /// The addresses of the selected tracks.
    pub selected: Vec<String>,
    pub method: Chosen,
    pub balance: Balance,
    pub lists_passages: bool,
    pub folds_copies: bool,
    pub has_caps: bool,
    pub matrix: inspect::Settings,
    pub explore_curves: [View; 3],
    pub compare_curves: [View; 3],
    pub aligns_tempo: bool,
    pub aligns_performances: bool,
    /// The large plot of the Study view.
    pub study_plot: View,
    pub snap: Snap,
    pub colouring: Colouring,
    /// The slider's position, from 0 to 1.
    pub volume: f32,
    pub matches_loudness: bool,
    pub matches_beat: bool,
    pub mixes_queue: bool,
    pub shuffles: bool,
    pub repeat: Repeat,
    /// Of the left panel and the right, as they were dragged. A small window takes from them only while it is small.
    pub side_widths: [Option<f32>; 2],
    /// These four are never stored, so that no start surprises with them.
    #[serde(skip)]
    pub speed: f64,
    #[serde(skip)]
    pub matrix_fills_window: bool,
    #[serde(skip)]
    pub folds_panels: bool,
    #[serde(skip)]
    pub clicks: bool,
    pub auditions_on_select: bool,
    pub theme: egui::ThemePreference,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tab: Tab::default(),
            order: Order::default(),
            grouping: None,
            selected: Vec::new(),
            method: Chosen(Method::default()),
            balance: Method::default().balance,
            lists_passages: false,
            folds_copies: true,
            has_caps: true,
            matrix: inspect::Settings::default(),
            explore_curves: [View::BeatSpectrum, View::Periodicity, View::Signature],
            compare_curves: [View::BeatSpectrum, View::Periodicity, View::Warping],
            aligns_tempo: false,
            colouring: Colouring::default(),
            volume: 0.9,
            matches_loudness: true,
            matches_beat: false,
            mixes_queue: false,
            shuffles: false,
            repeat: Repeat::Off,
            side_widths: [None; 2],
            clicks: false,
            speed: 1.0,
            matrix_fills_window: false,
            folds_panels: false,
            aligns_performances: false,
            study_plot: View::Spectrogram,
            snap: Snap::default(),
            auditions_on_select: false,
            theme: egui::ThemePreference::System,
        }
    }
}

impl Settings {
    pub fn compares_performances(&self) -> bool {
        self.tab == Tab::Compare && self.aligns_performances
    }

    pub fn is_studying(&self) -> bool {
        self.tab == Tab::Study || self.compares_performances()
    }

    pub fn manner(&self) -> Manner {
        let Self { speed, matches_loudness, matches_beat, mixes_queue, clicks, shuffles, repeat, .. } = *self;
        Manner { speed, matches_loudness, matches_beat, mixes_queue, clicks, shuffles, repeat }
    }
}
