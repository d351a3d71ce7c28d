//! The map's layout, and where the user is looking.

use std::sync::Arc;

use egui::{Context, Pos2};

use super::Snapshot;
use super::painting::{Painted, Painting, paint};
use crate::families::Families;
use crate::library::TrackId;
use crate::map::Layout;
use crate::methods::Balance;
use crate::ranking::Ranker;
use crate::search::Filter;
use crate::ui::settings::Colouring;
use crate::ui::theme::Theme;
use crate::ui::worker::{Handle, Stale, Task};
use crate::ui::zoom::Zoom;
use crate::work::{Labels, Work};

/// While the library is being indexed, the map is laid out again only when it has grown by this factor.
const REDRAWING_GROWTH: f32 = 1.3;

#[derive(Clone, PartialEq)]
struct LayoutRequest {
    ranker: Handle<Ranker>,
    method: &'static str,
    balance: Balance,
    count: usize,
}

pub struct LibraryMap {
    pub zoom: Zoom,
    /// Whether a plain drag draws a lasso rather than panning.
    pub is_lassoing: bool,
    /// The lasso being drawn, in the map's own coordinates.
    pub lasso: Vec<Pos2>,
    pub caught: Vec<TrackId>,
    /// The track whose menu is open.
    pub menu_track: Option<TrackId>,
    layout: Task<LayoutRequest, Layout>,
    painted: Task<Painting, Painted>,
}

impl LibraryMap {
    pub fn new(context: &Context) -> Self {
        let layout = Task::new(context, "laying out the map", |request: &LayoutRequest, watch| {
            Ok(Layout::new(&*request.ranker.get()?, request.balance, &|| watch.is_stale())?.ok_or(Stale)?)
        });
        let painted = Task::new(context, "colouring the map", |painting, _| Ok(paint(painting)?));
        let (zoom, is_lassoing, lasso, caught, menu_track) = Default::default();
        Self { zoom, is_lassoing, lasso, caught, menu_track, layout, painted }
    }

    pub fn want(&mut self, ranker: &Arc<Ranker>, balance: Balance, is_indexing: bool) {
        let balance = if ranker.method.has_sliders() { balance } else { Balance::default() };
        let request = LayoutRequest {
            ranker: Handle::of(ranker),
            method: ranker.method.name,
            balance,
            count: ranker.members().len(),
        };
        let is_alike = |other: &LayoutRequest| other.method == request.method && other.balance == balance;
        let will_do =
            |done: &LayoutRequest| is_alike(done) && request.count as f32 <= REDRAWING_GROWTH * done.count as f32;
        self.layout.collect();
        if !is_indexing || self.layout.latest_if(will_do).is_none() {
            self.layout.want_unless(request.clone(), is_alike);
        }
    }

    pub fn painted(
        &mut self,
        snapshot: &Arc<Snapshot>,
        colouring: Colouring,
        families: Option<&Arc<Families>>,
        filter: &Filter,
        work: &Work,
        theme: &Theme,
    ) -> Option<Arc<Painted>> {
        let (layout, snapshot) = (Handle::of(&self.layout.latest()?), Handle::of(snapshot));
        self.painted.want(Painting {
            layout,
            snapshot,
            colouring,
            families: families.map(Handle::of),
            filter: filter.clone(),
            pulses: work.pulses.clone(),
            labels: if colouring == Colouring::Label { work.labels.clone() } else { Labels::default() },
            classes: theme.classes,
            idle: theme.idle,
        });
        self.latest()
    }

    pub fn is_laying_out(&self) -> bool {
        self.layout.is_pending()
    }

    pub fn latest(&self) -> Option<Arc<Painted>> {
        self.painted.latest()
    }

    pub fn failure(&self) -> Option<&str> {
        self.layout.failure()
    }

    /// Takes the tracks inside the lasso, in the order in which it passed them.
    pub fn close_lasso(&mut self, painted: &Painted) {
        let lasso = std::mem::take(&mut self.lasso);
        let bounds = egui::Rect::from_points(&lasso);
        let points = painted.layout.points.iter().map(|&point| Pos2::from(point)).zip(&painted.layout.tracks);
        let inside = points
            .zip(&painted.colours)
            .filter(|((point, _), colour)| colour.is_some() && bounds.contains(*point) && encloses(&lasso, *point));
        let mut caught: Vec<(Pos2, TrackId)> = inside.map(|((point, &track), _)| (point, track)).collect();
        caught.sort_by_cached_key(|(point, _)| {
            (0..lasso.len()).min_by(|&a, &b| lasso[a].distance_sq(*point).total_cmp(&lasso[b].distance_sq(*point)))
        });
        self.caught = caught.into_iter().map(|(_, track)| track).collect();
    }
}

/// By whether a ray from the point crosses the outline an odd number of times.
fn encloses(outline: &[Pos2], point: Pos2) -> bool {
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    let crossed = edges.filter(|(a, b)| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    });
    crossed.count() % 2 == 1
}
