"""What the network is taught to say at each step. Whatever is not known is NaN, and earns no loss."""

from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from inputs import STEP_S, step_times_s

BAR_LENGTHS = (2, 3, 4, 5, 7)
SLOWEST_BPM = 32
TEMPI_PER_OCTAVE = 12
TEMPI = 42


class Target(IntEnum):
    BEAT = 0
    DOWNBEAT = 1
    PULSE = 2
    SWUNG = 3
    COMPOUND = 4
    # The logarithm of how much a beat's length differs from the last one's.
    LOOSENESS = 5
    # A place in BAR_LENGTHS, and one among the tempi.
    BAR = 6
    TEMPO = 7
    # These only help it learn: the first or third beat of four, and the share of the beat that has passed.
    STRONG_BEAT = 8
    PHASE = 9


@dataclass
class Truth:
    beats_s: np.ndarray
    # From one, or zero where bars are not marked.
    positions: np.ndarray
    is_swung: bool | None = None
    is_compound: bool | None = None
    # Where there is known to be no pulse. Elsewhere outside the beats nothing is known.
    unmusical_s: list[tuple[float, float]] = field(default_factory=list)

    def retimed(self, start_s: float, stretch: float = 1) -> "Truth":
        spans = [((first - start_s) * stretch, (last - start_s) * stretch) for first, last in self.unmusical_s]
        return replace(self, beats_s=(self.beats_s - start_s) * stretch, unmusical_s=spans)

    def bar_lengths(self) -> np.ndarray:
        """For each beat. A bar that is cut off at either end is like its neighbour."""
        starts = np.flatnonzero(self.positions == 1)
        if len(starts) < 2:
            return np.zeros(len(self.positions), int)
        bars = np.searchsorted(starts, np.arange(len(self.positions)), "right") - 1
        return np.diff(starts)[bars.clip(0, len(starts) - 2)]


def targets(truth: Truth, steps: int) -> np.ndarray:
    """(len(Target), steps)."""
    times_s, beats_s = step_times_s(steps), truth.beats_s
    rows = np.full((len(Target), steps), np.nan, np.float32)
    for start_s, end_s in truth.unmusical_s:
        rows[: Target.SWUNG, (times_s >= start_s) & (times_s < end_s)] = 0
    if len(beats_s) < 3:
        return rows
    inside = (times_s > beats_s[0] - 4 * STEP_S) & (times_s < beats_s[-1] + 4 * STEP_S)
    counts = np.interp(times_s, beats_s, np.arange(len(beats_s)))
    nearest = counts.round().astype(int)
    bump = np.exp(-0.5 * ((times_s - beats_s[nearest]) / STEP_S) ** 2)
    positions, lengths = truth.positions[nearest], truth.bar_lengths()[nearest]
    # Simple bars of two are heard as bars of four, in which either of their downbeats may come first.
    is_two_four = (lengths == 2) & (not truth.is_compound) & (np.median(lengths) == 2)
    lengths = np.where(is_two_four, 4, lengths)
    is_open = (positions == 0) | (is_two_four & (positions == 1))
    log_lengths = np.log(np.diff(beats_s))
    changes = uniform_filter1d(np.abs(np.diff(log_lengths, prepend=log_lengths[0])), 16)
    interval = counts.astype(int).clip(0, len(log_lengths) - 1)
    bpm = 60 / np.exp(median_filter(log_lengths, 5, mode="nearest"))[interval]
    known = {
        Target.BEAT: bump,
        Target.DOWNBEAT: np.where(is_open, np.nan, bump * (positions == 1)),
        Target.PULSE: 1,
        Target.SWUNG: np.nan if truth.is_swung is None else truth.is_swung,
        Target.COMPOUND: np.nan if truth.is_compound is None else truth.is_compound,
        Target.LOOSENESS: np.log(changes[interval] + 0.01) + 3.5,
        Target.BAR: np.select([lengths == length for length in BAR_LENGTHS], range(len(BAR_LENGTHS)), np.nan),
        Target.TEMPO: (TEMPI_PER_OCTAVE * np.log2(bpm / SLOWEST_BPM)).clip(0, TEMPI - 1),
        Target.STRONG_BEAT: np.where(lengths == 4, bump * (positions % 2), np.nan),
        Target.PHASE: counts % 1,
    }
    for target, values in known.items():
        rows[target] = np.where(inside, values, rows[target])
    return rows
