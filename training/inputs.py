"""What the network hears: the twin of src/analysis/spectra.rs and src/analysis/pulse/inputs.rs, which says why."""

from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import convolve1d, uniform_filter1d

RATE_HZ = 22_050
HOP = 256
STEP_S = 2 * HOP / RATE_HZ
# So many steps of silence come before time zero.
LEAD_STEPS = 2
INPUTS = 92
# The first so many of them.
MEL_RISES = 24

LEVELLING_REACH_STEPS = 130
HARMONY_REACHES_STEPS = (2, 5, 11, 24)
REGISTER_STARTS = (0, 14, 36)
BASS_SEMITONES = 24
FLOOR = 0.02


def triangles(corners_hz: np.ndarray, size: int) -> np.ndarray:
    hz = np.arange(size // 2 + 1)[:, None] * RATE_HZ / size
    lower, centre, upper = corners_hz[:-2], corners_hz[1:-1], corners_hz[2:]
    return np.minimum((hz - lower) / (centre - lower), (upper - hz) / (upper - centre)).clip(0).astype(np.float32)


MEL_BANK = triangles(700 * np.expm1(np.linspace(np.log1p(30 / 700), np.log1p(RATE_HZ / 2 / 700), 42)), 1024)
SEMITONE_BANK = triangles(77.78 * 2 ** ((np.arange(62) - 1) / 12), 2048)


@dataclass
class Spectra:
    """Both are (bands, frames) of magnitudes, and a frame's number is its time once the lead is taken off."""

    mel: np.ndarray
    semitones: np.ndarray

    @staticmethod
    def of(samples: np.ndarray) -> "Spectra":
        frames = 2 * (len(samples) // (2 * HOP) + LEAD_STEPS)

        def bands(window: np.ndarray, bank: np.ndarray) -> np.ndarray:
            pieces = sliding_window_view(samples, len(window))[::HOP] * window.astype(np.float32)
            heard = (np.abs(scipy.fft.rfft(pieces)) @ bank).T
            lead = 2 * LEAD_STEPS + len(window) // (2 * HOP)
            heard = np.pad(heard / max(heard.mean(), 1e-12), ((0, 0), (lead, 0)))
            return np.pad(heard, ((0, 0), (0, 16)), "edge")[:, :frames]

        return Spectra(bands(np.hanning(1024), MEL_BANK), bands(np.hamming(2049)[:-1], SEMITONE_BANK))


def step_times_s(steps: int) -> np.ndarray:
    return (np.arange(steps) - LEAD_STEPS) * STEP_S


def local_mean(rows: np.ndarray) -> np.ndarray:
    def totals(values: np.ndarray) -> np.ndarray:
        return uniform_filter1d(values, 2 * LEVELLING_REACH_STEPS + 1, mode="constant")

    return totals(rows) / totals(np.ones(rows.shape[-1], np.float32))


def rises(rows: np.ndarray, steps: int) -> np.ndarray:
    return (rows - np.pad(rows, ((0, 0), (steps, 0)))[:, :-steps]).clip(0)


def grouped(rows: np.ndarray, starts: object) -> np.ndarray:
    """The mean of the rows from each start to the next."""
    return np.add.reduceat(rows, starts) / np.diff([*starts, len(rows)]).astype(np.float32)[:, None]


def levelled(rows: np.ndarray) -> np.ndarray:
    power = local_mean(rows * rows).clip(0)
    return rows / np.sqrt(power + 0.1 * power.mean(0) + 0.01 * FLOOR**2)


def swells(rows: np.ndarray) -> np.ndarray:
    logs = np.log(rows + FLOOR)
    return logs - local_mean(logs)


def sides(rows: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean of so many steps before each one, and of as many from it on."""
    totals = np.pad(rows, ((0, 0), (steps + 1, steps))).cumsum(1, dtype=np.float64)
    means = ((totals[:, steps:] - totals[:, :-steps]) / steps).astype(np.float32)
    return means[:, : rows.shape[1]], means[:, steps : steps + rows.shape[1]]


def chroma(semitones: np.ndarray) -> np.ndarray:
    return semitones.reshape(-1, 12, semitones.shape[1]).sum(0)


def cosine(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """One if both are silent."""
    least = FLOOR**2
    return ((first * second).sum(0) + least) / np.sqrt(((first**2).sum(0) + least) * ((second**2).sum(0) + least))


def harmony(peaks: np.ndarray) -> list[np.ndarray]:
    changes = []
    for steps in HARMONY_REACHES_STEPS:
        before, after = sides(peaks, steps)
        distances = [1 - cosine(chroma(before), chroma(after))]
        distances.append(1 - cosine(before[:BASS_SEMITONES], after[:BASS_SEMITONES]))
        changes += [levelled(grouped((after - before).clip(0), REGISTER_STARTS)), levelled(np.stack(distances))]
    notes, bass = chroma(peaks), chroma(peaks[:BASS_SEMITONES])
    (before, after), (_, bass_after) = sides(notes, HARMONY_REACHES_STEPS[2]), sides(bass, HARMONY_REACHES_STEPS[2])
    roles = np.stack(
        [
            cosine(np.roll(bass_after, 7, 0), after) - cosine(np.roll(bass_after, 5, 0), after),
            cosine(np.roll(before, 5, 0), after) - cosine(np.roll(before, 7, 0), after),
            cosine(bass_after, local_mean(bass)),
            cosine(after, local_mean(notes)),
        ]
    )
    return [*changes, 5 * (roles - local_mean(roles))]


def inputs(spectra: Spectra) -> np.ndarray:
    """(INPUTS, steps)."""

    def roots(bands: np.ndarray) -> np.ndarray:
        return np.sqrt((bands[:, ::2] + bands[:, 1::2]) / 2)

    mel, semitones = roots(spectra.mel), roots(spectra.semitones)
    peaks = (semitones - 0.8 * convolve1d(semitones, np.full(5, 0.2), axis=0, mode="nearest")).clip(0)
    halves = (0, 30)
    tonality = grouped(peaks * peaks, halves) / (grouped(semitones * semitones, halves) + FLOOR**2)
    return np.concatenate(
        [
            levelled(grouped(rises(mel, 1), [*range(8), *range(8, 40, 2)])),
            4 * grouped(rises(np.log(1 + mel / FLOOR), 1), range(0, 40, 4)),
            2 * swells(grouped(mel, [0, 1, 2, 3, *range(4, 40, 3)])),
            levelled(grouped(rises(semitones, 2), range(0, 60, 6))),
            2 * swells(grouped(semitones, range(0, 60, 12))),
            *harmony(peaks),
            5 * np.sqrt(tonality) - 1.5,
            0.5 * np.log(mel.mean(0, keepdims=True) + FLOOR),
        ]
    )
