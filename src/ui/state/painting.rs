//! The colour of each of the map's dots, and what the colours mean.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use egui::Color32;

use super::Snapshot;
use crate::families::Families;
use crate::inspect::Class;
use crate::library::{Track, TrackId};
use crate::map::Layout;
use crate::search::Filter;
use crate::ui::settings::Colouring;
use crate::ui::worker::{Handle, Stale};
use crate::work::{Label, Labels, Pulses};

const COLOURED_BPM: RangeInclusive<f32> = 60.0..=180.0;

#[derive(Clone, PartialEq)]
pub struct Painting {
    pub layout: Handle<Layout>,
    pub snapshot: Handle<Snapshot>,
    pub colouring: Colouring,
    pub families: Option<Handle<Families>>,
    pub filter: Filter,
    pub pulses: Pulses,
    /// None unless they colour it.
    pub labels: Labels,
    pub classes: [Color32; 16],
    pub idle: Color32,
}

pub enum Legend {
    /// Colours at even steps through the range.
    Tempo {
        range_bpm: RangeInclusive<f32>,
        colours: Vec<Color32>,
    },
    Classes(Vec<(String, Color32)>),
}

impl Legend {
    /// Each colour with its name. Of tempi there are five.
    pub fn classes(&self) -> Vec<Class> {
        let class = |name: String, colour: Color32| Class { name, colour: [colour.r(), colour.g(), colour.b()] };
        match self {
            Self::Classes(classes) => classes.iter().map(|(name, colour)| class(name.clone(), *colour)).collect(),
            Self::Tempo { range_bpm, .. } => [0.0, 0.25, 0.5, 0.75, 1.0]
                .map(|share| class(format!("{} BPM", egui::lerp(range_bpm.clone(), share)), tempo_colour(share)))
                .into(),
        }
    }
}

pub struct Painted {
    pub layout: Arc<Layout>,
    /// One for each point. None for a track that is offline or does not match the search.
    pub colours: Vec<Option<Color32>>,
    pub places: HashMap<TrackId, usize>,
    pub legend: Legend,
}

fn tempo_colour(share: f32) -> Color32 {
    // The ends of this scale are too dark to see on a dark ground.
    let [red, green, blue] = colorous::TURBO.eval_continuous(0.1 + 0.8 * f64::from(share.clamp(0.0, 1.0))).into_array();
    Color32::from_rgb(red, green, blue)
}

fn class_of<'a>(track: &'a Track, painting: &'a Painting, families: &Families) -> Option<Cow<'a, str>> {
    let pulse = painting.pulses.of(track);
    match painting.colouring {
        Colouring::Tempo => None,
        Colouring::Metre => pulse.metre.map(|metre| metre.to_string().into()),
        Colouring::Swing => pulse.swings().map(|is_swung| if is_swung { "Swung" } else { "Straight" }.into()),
        Colouring::Family => families.places.get(&track.id).map(|&place| families.all[place].number.to_string().into()),
        Colouring::Label => {
            painting.labels.of(track).min_by_key(|label| label.is_favourite()).map(|label| label.name().into())
        }
        Colouring::Genre => track.tags.genre.as_deref().map(Cow::from),
        Colouring::Folder => Some(track.folder().to_string_lossy()),
    }
}

pub fn paint(painting: &Painting) -> Result<Painted, Stale> {
    let (layout, snapshot) = (painting.layout.get()?, painting.snapshot.get()?);
    let families = painting.families.as_ref().map(Handle::get).transpose()?.unwrap_or_default();
    let places: HashMap<TrackId, usize> = layout.tracks.iter().copied().zip(0..).collect();
    let mut counts = HashMap::<Cow<str>, usize>::new();
    for class in snapshot.catalog.tracks().iter().filter_map(|track| class_of(track, painting, &families)) {
        *counts.entry(class).or_default() += 1;
    }
    let mut commonest: Vec<_> = counts.into_iter().collect();
    commonest.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    if painting.colouring == Colouring::Family {
        commonest.sort_by_key(|(number, _)| number.parse::<usize>().ok());
    }
    // A family or a label has the colour that it has elsewhere.
    let shade = |name: &str| match painting.colouring {
        Colouring::Family => name.parse::<usize>().ok().map(|number| number - 1),
        Colouring::Label => Label::typed(name).map(|label| painting.labels.shade(&label)),
        _ => None,
    };
    let coloured = commonest.into_iter().zip(0..painting.classes.len()).map(|((name, _), place)| {
        let colour = painting.classes[shade(&name).unwrap_or(place) % painting.classes.len()];
        (name, colour)
    });
    let classes: Vec<(Cow<str>, Color32)> = coloured.collect();

    let mut colours = vec![None; layout.points.len()];
    for (track, _) in snapshot.matching(&painting.filter, &painting.pulses) {
        let Some(&place) = places.get(&track.id).filter(|_| track.is_online) else { continue };
        let colour = match class_of(track, painting, &families) {
            Some(class) => classes.iter().find(|(name, _)| *name == class).map(|&(_, colour)| colour),
            None if painting.colouring == Colouring::Tempo => {
                painting.pulses.of(track).bpm.map(|bpm| tempo_colour(egui::remap(bpm, COLOURED_BPM, 0.0..=1.0)))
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
