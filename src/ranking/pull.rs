//! How the distances from several seeds become one.

/// How far a ranking leans away from what is disliked.
const AVERSION: f32 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pull {
    /// A neighbour is near all such seeds, on average.
    Together,
    /// It is near any one of them, as of one rhythm at several tempi.
    Either,
    Liked,
    Disliked,
}

/// The query's own distance, if there is no feedback.
fn own_distance(distances: impl Iterator<Item = (Pull, f32)>) -> f32 {
    let (mut sum, mut count, mut least) = (0.0, 0.0, f32::INFINITY);
    for (pull, distance) in distances {
        match pull {
            Pull::Together => (sum, count) = (sum + distance, count + 1.0),
            Pull::Either => least = least.min(distance),
            Pull::Liked | Pull::Disliked => {}
        }
    }
    if count > 0.0 { sum / count } else { least }
}

/// A liked track counts as much as the query. `level` turns a distance into something that adds, and `back` undoes it.
fn combined(distances: impl Iterator<Item = (Pull, f32)> + Clone, level: fn(f32) -> f32, back: fn(f32) -> f32) -> f32 {
    let own = own_distance(distances.clone());
    let total = |wanted: Pull| {
        let levels = distances.clone().filter(|&(pull, _)| pull == wanted).map(|(_, distance)| level(distance));
        levels.fold((0.0, 0.0), |(sum, count), level| (sum + level, count + 1.0))
    };
    let [(liked, likes), (disliked, dislikes)] = [Pull::Liked, Pull::Disliked].map(total);
    if likes + dislikes == 0.0 {
        return own;
    }
    let wanted = (level(own) + liked) / (1.0 + likes);
    back(if dislikes > 0.0 { wanted + AVERSION * (wanted - disliked / dislikes) } else { wanted })
}

/// By ratios, which suits every method whatever its unit.
pub fn distance(distances: impl Iterator<Item = (Pull, f32)> + Clone) -> f32 {
    combined(distances, |distance| distance.max(1e-12).ln(), f32::exp)
}

/// Rough distances may be negative.
pub fn rough_distance(distances: impl Iterator<Item = (Pull, f32)> + Clone) -> f32 {
    combined(distances, std::convert::identity, std::convert::identity)
}
