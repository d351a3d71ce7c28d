"""Examples as the training reads them: (steps, inputs and targets), in files that hold the variants of a sound."""

from pathlib import Path

import numpy as np
from numpy.random import Generator as Random

from inputs import LEAD_STEPS, Spectra, inputs
from targets import Truth, targets


def read_between(rows: np.ndarray, places: np.ndarray, axis: int) -> np.ndarray:
    places = places.clip(0, rows.shape[axis] - 1.001)
    shares = np.expand_dims((places % 1).astype(np.float32), 1 - axis)
    return rows.take(places.astype(int), axis) * (1 - shares) + rows.take(places.astype(int) + 1, axis) * shares


def varied(spectra: Spectra, stretch: float, random: Random) -> Spectra:
    """Longer by a factor, transposed, through another equaliser and with other dynamics."""
    lead, shift, exponent = 2 * LEAD_STEPS, random.integers(-4, 5), random.uniform(0.8, 1.2)
    frames = (np.arange(int(spectra.mel.shape[1] * stretch) // 2 * 2) - lead - 0.5) / stretch + lead + 0.5

    def changed(bands: np.ndarray, sources: np.ndarray) -> np.ndarray:
        gains = np.exp(np.interp(np.linspace(0, 5, len(bands)), range(6), random.normal(0, 0.5, 6)), dtype=np.float32)
        bands = read_between(read_between(bands, sources, 0), frames, 1) ** np.float32(exponent) * gains[:, None]
        return bands / (bands.mean() + 1e-12)

    mel_sources = np.arange(40) - shift * np.interp(np.arange(40), [0, 8, 39], [0.05, 0.4, 0.75])
    return Spectra(changed(spectra.mel, mel_sources), changed(spectra.semitones, np.arange(60.0) - shift))


def example(spectra: Spectra, truth: Truth) -> np.ndarray:
    heard = inputs(spectra)
    return np.concatenate([heard, targets(truth, heard.shape[1])]).T.astype(np.float16, order="C")


def variants(samples: np.ndarray, truth: Truth, count: int, spread: float, random: Random) -> list[np.ndarray]:
    """The first is as it stands. `spread` is the deviation of the logarithm of the others' tempi."""
    spectra = Spectra.of(samples)
    stretches = np.exp(random.normal(0, spread, count - 1))
    others = [example(varied(spectra, stretch, random), truth.retimed(0, stretch)) for stretch in stretches]
    return [example(spectra, truth), *others]


def save(path: Path, examples: list[np.ndarray]) -> None:
    """Whole or not at all, so that a run that was stopped can go on."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.with_suffix(".part").open("wb") as file:
        np.savez(file, *examples)
    path.with_suffix(".part").rename(path)


def load(path: Path) -> list[np.ndarray]:
    with np.load(path) as arrays:
        return list(arrays.values())
