"""Real recordings with annotated beats, in many variants."""

from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator as Random

import examples
import studio
from inputs import MEL_RISES, RATE_HZ, Spectra, inputs, step_times_s
from labelled import Recording
from material import Job
from piece import CLIP_S
from targets import Truth

SOUNDS_PER_CLIP = 6
VARIANTS_PER_SOUND = 5
# A rhythm game's chart that is faster than this counts half beats.
FASTEST_CHART_BPM = 215


def lateness_s(beats_s: np.ndarray, samples: np.ndarray) -> float:
    """Of marks behind the onsets that they mark. Some annotators' are 20 ms late throughout."""
    onsets, tried_s = inputs(Spectra.of(samples))[:MEL_RISES].mean(0), np.arange(-0.01, 0.031, 0.002)
    return max(tried_s, key=lambda late_s: np.interp(beats_s - late_s, step_times_s(len(onsets)), onsets).sum())


def truth_of(recording: Recording, samples: np.ndarray) -> Truth:
    beats_s, positions = (np.array([getattr(beat, key) for beat in recording.beats]) for key in ("time_s", "position"))
    if recording.bpm > FASTEST_CHART_BPM and np.ptp(np.diff(beats_s)) < 1e-6:
        beats_s = beats_s[positions % 2 == 1]
        positions = np.zeros(len(beats_s), int)
    return Truth(
        beats_s - lateness_s(beats_s, samples), positions, {"swung": True, "straight": False}.get(recording.division)
    )


def in_variants(recording: Recording, random: Random) -> list[np.ndarray]:
    whole, made = studio.decoded("-i", recording.path), []
    truth, spare = truth_of(recording, whole), max(len(whole) - (CLIP_S + 1) * RATE_HZ, 0)
    for number in range(SOUNDS_PER_CLIP * (2 if spare else 1)):
        start = int(random.uniform(0, spare))
        samples = whole[start : start + (CLIP_S + 1) * RATE_HZ]
        samples = studio.mastered(samples, random) if number % 2 else samples
        made += examples.variants(samples, truth.retimed(start / RATE_HZ), VARIANTS_PER_SOUND, 0.1, random)
    return made


def jobs(sets: dict[str, list[Recording]], folder: Path) -> list[Job]:
    return [
        Job(folder / name / f"{number}.npz", partial(in_variants, recording))
        for name, recordings in sets.items()
        for number, recording in enumerate(recordings)
    ]
