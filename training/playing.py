"""From a piece to a performance of it: a tempo that moves, and players who are a little early, late, loud or soft."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator as Random
from scipy.ndimage import gaussian_filter1d

from piece import CLIP_S, Part, Piece, Role, log_uniform, pick
from targets import Truth

# The tempo is worked out for so many parts of each beat.
GRAINS = 4


@dataclass
class Performance:
    # Their times are in seconds.
    parts: list[Part]
    truth: Truth
    is_acoustic: bool
    is_from_start: bool


def wander(random: Random, count: int, reach: float) -> np.ndarray:
    """Smooth noise with a deviation of about one."""
    return gaussian_filter1d(random.normal(size=count), reach, mode="wrap") * np.sqrt(3.5 * reach)


def grain_times_s(piece: Piece, random: Random) -> np.ndarray:
    count, freedom = GRAINS * len(piece.positions), piece.freedom * random.uniform(0.6, 1.3)
    slowness = freedom * (0.08 * wander(random, count, 8 * GRAINS) + 0.06 * wander(random, count, GRAINS))
    slowness += freedom * 0.06 * random.normal(size=count)
    downbeats = GRAINS * np.flatnonzero(piece.positions == 1)
    if piece.freedom >= 0.3:
        # A soloist holds back towards the ends of phrases, and may lean on one beat of every bar.
        for end in downbeats[:: pick(random, (2, 4, 4, 8))]:
            reach = min(end, int(GRAINS * random.uniform(1, 6)))
            slowness[end - reach : end] += freedom * random.exponential(0.22) * np.linspace(0, 1, reach) ** 2
        slowness += freedom * np.repeat(random.normal(0, 0.04, piece.positions.max() + 1)[piece.positions], GRAINS)
    change = random.random()
    if change < 0.04:
        slowness[pick(random, downbeats.tolist()) :] += random.uniform(-0.3, 0.3)
    elif change < 0.08:
        slowness += np.linspace(-1, 1, count) * random.uniform(-0.18, 0.18)
    return np.concatenate([[0], np.cumsum(np.exp(slowness) * 60 / piece.bpm / GRAINS)])


def division(piece: Piece) -> tuple[bool | None, bool | None]:
    """Whether it is swung or compound, and if so whether it is compound. None where the notes leave it open."""
    shares = np.concatenate([np.unique(part.notes["start"].round(2)) % 1 for part in piece.parts])
    third, half, late = (
        np.mean((shares > low) & (shares < high)) for low, high in ((0.3, 0.37), (0.45, 0.55), (0.58, 0.73))
    )
    if piece.is_compound:
        return True, True if third > 0.2 * late else None
    if late > 2 * half and late > 0.06:
        return True, False if third < 0.25 * late else None
    return False if half > 1.3 * late else None, None


def perform(piece: Piece, random: Random) -> Performance:
    """Of a passage a little longer than a clip, since that may be sped up."""
    grains_s = grain_times_s(piece, random)
    beats_s = grains_s[:-1:GRAINS]
    is_from_start = random.random() < 0.25
    start_s = 0 if is_from_start else random.uniform(0, max(beats_s[-1] - CLIP_S, 1))
    is_human = piece.freedom > 0 or random.random() < 0.3
    parts = []
    for part in piece.parts:
        notes = part.notes[(part.notes["start"] > -0.1) & (part.notes["start"] < len(piece.positions) - 0.1)]
        ends = notes["start"] + notes["length"]
        if len(piece.pedal) and part.program <= 1:
            ends = np.maximum(
                ends, np.append(piece.pedal, len(beats_s))[np.searchsorted(piece.pedal, notes["start"] + 0.01)]
            )
        starts_s, ends_s = (
            np.interp(GRAINS * each, np.arange(len(grains_s)), grains_s) for each in (notes["start"], ends)
        )
        if is_human:
            slack_s = log_uniform(random, 0.004, 0.03 if part.role == Role.TUNE else 0.013)
            drift = wander(random, len(grains_s), 3)[(GRAINS * notes["start"]).astype(int)]
            starts_s += slack_s * (0.8 * drift + 0.7 * random.normal(size=len(notes)) + random.normal(0.2, 0.4))
            swell = wander(random, len(beats_s), 4)[notes["start"].astype(int)]
            notes["velocity"] += (3 + 6 * piece.is_acoustic) * swell + random.normal(
                0, random.uniform(3, 9), len(notes)
            )
        notes["start"], notes["length"] = starts_s - start_s, np.maximum(ends_s - starts_s, 0.04)
        if len(notes := notes[(notes["start"] + notes["length"] > -1) & (notes["start"] < CLIP_S)]):
            parts.append(Part(part.role, part.program, notes))
    # An upbeat's bar has no beats before its first note.
    first_s = min((part.notes["start"].min() for part in parts), default=0) if is_from_start else -np.inf
    heard = beats_s - start_s > first_s - 0.06
    truth = Truth(beats_s[heard] - start_s, piece.positions[heard], *division(piece))
    return Performance(parts, truth, piece.is_acoustic, is_from_start)
