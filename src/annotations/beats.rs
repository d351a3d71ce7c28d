//! The user's beats among those that were found. Only the user's are stored, so they outlast any new analysis.

use super::{Annotations, OwnBeat};
use crate::analysis::{Beat, Grid};

/// Beats that are further apart than this are not of one run.
pub const LONGEST_BEAT_S: f64 = 2.5;

impl Annotations {
    /// An own beat replaces the found one that is nearest to it, and a run of them replaces all that lie under it.
    pub fn applied_to(&self, mut grid: Grid) -> Grid {
        if self.beats.is_empty() {
            return grid;
        }
        let (found, beats_per_bar) = (std::mem::take(&mut grid.beats), grid.pulse.beats_per_bar());
        let reach_s = 0.6 * f64::from(grid.pulse.beat_s().unwrap_or(0.0));
        let replaced = |own: &OwnBeat| {
            let after = found.partition_point(|beat| beat.time_s < own.time_s);
            let gap_s = |place: &usize| (found[*place].time_s - own.time_s).abs();
            (after.saturating_sub(1)..found.len().min(after + 1))
                .min_by(|a, b| gap_s(a).total_cmp(&gap_s(b)))
                .filter(|place| gap_s(place) <= reach_s)
        };
        let is_run =
            |from: &OwnBeat, to: &OwnBeat| !from.is_moved && !to.is_moved && to.time_s - from.time_s < LONGEST_BEAT_S;
        let mut is_kept = vec![true; found.len()];
        self.beats.iter().filter_map(replaced).for_each(|place| is_kept[place] = false);
        for [from, to] in self.beats.array_windows().filter(|[from, to]| is_run(from, to)) {
            let [first, end] = [from, to].map(|own| found.partition_point(|beat| beat.time_s < own.time_s));
            is_kept[first..end].fill(false);
        }

        let mut rest = found.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(beat, _)| *beat).peekable();
        for (place, own) in self.beats.iter().enumerate() {
            grid.beats.extend(std::iter::from_fn(|| rest.next_if(|beat| beat.time_s < own.time_s)));
            let carries_on = place > 0 && is_run(&self.beats[place - 1], own);
            let inherited = replaced(own).filter(|_| !carries_on).map(|place| found[place].position);
            let counted = grid.beats.last().map_or(1, |last| (usize::from(last.position) % beats_per_bar + 1) as u8);
            grid.beats.push(Beat { time_s: own.time_s, position: own.position.or(inherited).unwrap_or(counted) });
        }
        grid.beats.extend(rest);
        Grid { own_s: self.beats.iter().map(|own| own.time_s).collect(), ..grid }
    }
}
