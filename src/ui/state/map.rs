//! The map's layout, its colours and where the user is looking.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use egui::{Color32, Context, Pos2};

use super::Snapshot;
use crate::library::{Track, TrackId};
use crate::methods::Balance;
use crate::search::map::Layout;
use crate::search::{Families, Filter, Ranker};
use crate::ui::settings::Colouring;
use crate::ui::theme::Theme;
use crate::ui::worker::{Handle, Stale, Task};
use crate::ui::zoom::Zoom;

const COLOURED_BPM: RangeInclusive<f32> = 60.0..=180.0;
/// While the library is being indexed, the map is laid out again only when it has grown by this factor.
const REDRAWING_GROWTH: f32 = 1.3;

#[derive(Clone, PartialEq)]
struct LayoutRequest {
    ranker: Handle<Ranker>,
    method: &'static str,
    balance: Balance,
    count: usize,
}

#[derive(Clone, PartialEq)]
struct Painting {
    layout: Handle<Layout>,
    snapshot: Handle<Snapshot>,
    colouring: Colouring,
    families: Option<Handle<Families>>,
    search: String,
    classes: [Color32; 16],
    idle: Color32,
}

pub enum Legend {
    /// Colours at even steps through the range.
    Tempo {
        range_bpm: RangeInclusive<f32>,
        colours: Vec<Color32>,
    },
    Classes(Vec<(String, Color32)>),
}

pub struct Painted {
    pub layout: Arc<Layout>,
    /// One for each point. None for a track that is offline or does not match the search.
    pub colours: Vec<Option<Color32>>,
    pub places: HashMap<TrackId, usize>,
    pub legend: Legend,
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

fn tempo_colour(share: f32) -> Color32 {
    // The ends of this scale are too dark to see on a dark ground.
    let [red, green, blue] = colorous::TURBO.eval_continuous(0.1 + 0.8 * f64::from(share.clamp(0.0, 1.0))).into_array();
    Color32::from_rgb(red, green, blue)
}

fn class_of<'a>(track: &'a Track, colouring: Colouring, families: &Families) -> Option<Cow<'a, str>> {
    match colouring {
        Colouring::Tempo => None,
        Colouring::Metre => track.gait().metre.map(|metre| metre.to_string().into()),
        Colouring::Swing => track.bpm().map(|_| if track.gait().is_swung() { "Swung" } else { "Straight" }.into()),
        Colouring::Family => families.places.get(&track.id).map(|place| (place + 1).to_string().into()),
        Colouring::Genre => track.tags.genre.as_deref().map(Cow::from),
        Colouring::Folder => Some(track.folder().to_string_lossy()),
    }
}

fn paint(painting: &Painting) -> Result<Painted, Stale> {
    let (layout, snapshot, filter) =
        (painting.layout.get()?, painting.snapshot.get()?, Filter::parse(&painting.search));
    let families = painting.families.as_ref().map(Handle::get).transpose()?.unwrap_or_default();
    let places: HashMap<TrackId, usize> = layout.tracks.iter().copied().zip(0..).collect();
    let mut counts = HashMap::<Cow<str>, usize>::new();
    for class in snapshot.catalog.tracks().iter().filter_map(|track| class_of(track, painting.colouring, &families)) {
        *counts.entry(class).or_default() += 1;
    }
    let mut commonest: Vec<_> = counts.into_iter().collect();
    commonest.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    if painting.colouring == Colouring::Family {
        // Each keeps the colour that it has in Browse.
        commonest.sort_by_key(|(number, _)| number.parse::<usize>().ok());
    }
    let classes: Vec<(Cow<str>, Color32)> = commonest.into_iter().map(|(name, _)| name).zip(painting.classes).collect();

    let mut colours = vec![None; layout.points.len()];
    for (track, text) in snapshot.catalog.tracks().iter().zip(&snapshot.searchables) {
        let Some(&place) = places.get(&track.id).filter(|_| track.is_online && filter.matches(text)) else { continue };
        let colour = match class_of(track, painting.colouring, &families) {
            Some(class) => classes.iter().find(|(name, _)| *name == class).map(|&(_, colour)| colour),
            None if painting.colouring == Colouring::Tempo => {
                track.bpm().map(|bpm| tempo_colour(egui::remap(bpm, COLOURED_BPM, 0.0..=1.0)))
            }
            None => None,
        };
        colours[place] = colour.or(Some(painting.idle));
    }
    let name = |class: &str| match painting.colouring {
        Colouring::Folder => {
            let parts: Vec<_> = std::path::Path::new(class).iter().map(|part| part.to_string_lossy()).collect();
            parts[parts.len().saturating_sub(2)..].join("/")
        }
        _ => class.into(),
    };
    let legend = match painting.colouring {
        Colouring::Tempo => {
            let colours = (0..=48u8).map(|step| tempo_colour(f32::from(step) / 48.0)).collect();
            Legend::Tempo { range_bpm: COLOURED_BPM, colours }
        }
        _ => Legend::Classes(classes.iter().map(|(class, colour)| (name(class), *colour)).collect()),
    };
    Ok(Painted { layout, colours, places, legend })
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
        search: &str,
        theme: &Theme,
    ) -> Option<Arc<Painted>> {
        let (layout, snapshot) = (Handle::of(&self.layout.latest()?), Handle::of(snapshot));
        self.painted.want(Painting {
            layout,
            snapshot,
            colouring,
            families: families.map(Handle::of),
            search: search.into(),
            classes: theme.classes,
            idle: theme.idle,
        });
        self.painted.latest()
    }

    pub fn is_laying_out(&self) -> bool {
        self.layout.is_pending()
    }

    #[cfg(feature = "bench")]
    pub fn is_laid_out(&self) -> bool {
        self.painted.latest().is_some()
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
