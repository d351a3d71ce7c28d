"""Random chords, and rhythms and tunes to go over them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator as Random

from piece import pick

MAJOR = (0, 2, 4, 5, 7, 9, 11)
BLUES = (0, 0, 0, 0, 3, 3, 0, 0, 4, 3, 0, 4)
NAMES = ("C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B")


@dataclass
class Key:
    tonic: int
    # The degree of the major scale on which its own begins.
    mode: int

    @staticmethod
    def draw(random: Random) -> "Key":
        return Key(int(random.integers(12)), pick(random, (0, 0, 0, 5, 5, 4, 1)))

    def pitch(self, degree: int) -> int:
        """In semitones above a C."""
        octave, step = divmod(degree + self.mode, 7)
        return self.tonic + 12 * octave + MAJOR[step] - MAJOR[self.mode]

    def chord_name(self, degree: int, has_seventh: bool) -> str:
        root, third, fifth, seventh = (self.pitch(degree + step) for step in (0, 2, 4, 6))
        kind = "m7b5" if fifth - root == 6 else "m" + "7" * has_seventh if third - root == 3 else ""
        return NAMES[root % 12] + (kind or ("M7" if seventh - root == 11 else "7") * has_seventh)


def progression(random: Random, is_blues: bool = False) -> list[int]:
    """A degree for each half of a bar, to be repeated."""
    if is_blues:
        return np.repeat(BLUES, 2).tolist()
    halves = pick(random, (1, 2, 2, 2, 2, 2, 4, 4, 16))
    degrees = [pick(random, (0, 0, 0, 3, 5, 1))]
    while len(degrees) < pick(random, (4, 4, 8)):
        degrees.append((degrees[-1] + pick(random, (3, 3, 3, 4, 4, 1, 1, 5, 5, 6, 0))) % 7)
    return np.repeat(degrees[: len(degrees) // 4 * 4], halves).tolist()


@dataclass(frozen=True)
class Bar:
    # Its beats, as they are grouped: (2, 2) for 4/4 and (3, 2, 2) for one kind of 7/8.
    groups: tuple[int, ...]
    steps_per_beat: int

    @property
    def beats(self) -> int:
        return sum(self.groups)

    @property
    def steps(self) -> int:
        return self.beats * self.steps_per_beat

    def group_steps(self) -> np.ndarray:
        return np.cumsum([0, *self.groups[:-1]]) * self.steps_per_beat

    def weights(self) -> np.ndarray:
        """How strong each step is, with one for the downbeat."""
        beat = {1: [0.55], 2: [0.6, 0.35], 3: [0.6, 0.2, 0.35], 4: [0.6, 0.13, 0.35, 0.17]}[self.steps_per_beat]
        weights = np.tile(beat, self.beats)
        weights[self.group_steps()], weights[0] = 0.8, 1
        return weights

    def rhythm(self, random: Random, density: float, syncopation: float = 0) -> np.ndarray:
        """Whether each step is struck. Syncopation moves some strokes to the step or the eighth before."""
        struck = random.random(self.steps) < 1 - (1 - 0.93 * self.weights()) ** density
        for step in np.flatnonzero(struck & (self.weights() > 0.3)):
            if random.random() < syncopation * (0.5 if step == 0 else 1):
                struck[step], struck[step - pick(random, (1, max(self.steps_per_beat // 2, 1)))] = False, True
        return struck


def lengths_of(struck: np.ndarray) -> np.ndarray:
    """From each stroke to the next, in steps."""
    return np.diff([*np.flatnonzero(struck), len(struck)])


def tune(
    random: Random, key: Key, degrees: list[int], bar: Bar, bars: int, density: float, syncopation: float
) -> list[tuple[float, float, int, float]]:
    """Phrases of two or four bars from a few figures, which keep to the chord on strong steps."""
    figures = [bar.rhythm(random, density, syncopation) for _ in range(pick(random, (2, 3, 4, 16)))]
    struck = np.concatenate([figures[number % len(figures)] for number in range(bars)])
    phrase, breath = pick(random, (2, 4, 4, 8)) * bar.steps, random.uniform(0.15, 0.9)
    for end in range(phrase, len(struck) + 1, phrase):
        struck[end - int(breath * bar.steps) - 1 : end - random.integers(bar.steps_per_beat + 1)] = False
    rows, weights, degree, lowest = [], bar.weights(), 7, 12 * int(random.integers(4, 6))
    accent, legato = random.uniform(-4, 18), random.uniform(0.6, 1)
    for step, length in zip(np.flatnonzero(struck), lengths_of(struck)):
        degree += pick(random, (-2, -1, -1, -1, 0, 1, 1, 1, 2, 3, -3)) + (degree < 3) - (degree > 11)
        weight = weights[step % bar.steps]
        if random.random() < weight and (degree - degrees[2 * step // bar.steps % len(degrees)]) % 7 not in (0, 2, 4):
            degree -= 1
        beats = min(length / bar.steps_per_beat, 3) * legato
        rows.append((step / bar.steps_per_beat, beats, lowest + key.pitch(degree), 78 + accent * weight))
    return rows
