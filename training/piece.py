"""Music as it is written: notes at places counted in beats."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from numpy.random import Generator as Random

CLIP_S = 30
NOTE = np.dtype([("start", "f8"), ("length", "f8"), ("pitch", "i4"), ("velocity", "f8")])


class Role(Enum):
    DRUMS = auto()
    BASS = auto()
    CHORDS = auto()
    TUNE = auto()


# Programs of General MIDI, the likelier ones more than once.
KITS = (0, 0, 0, 8, 16, 24, 25, 32, 40)
BASSES = (32, 32, 33, 33, 34, 35, 36, 37, 38, 39, 43, 58, 81, 87)
KEYS = (0, 0, 1, 2, 4, 5, 7, 11, 12, 16, 17, 18, 21)
STRUCK = KEYS + (24, 24, 25, 25, 26, 27, 27, 28, 29, 30, 30, 45, 46, 61, 62, 81, 105)
HELD = (16, 18, 19, 20, 21, 29, 30, 48, 48, 49, 50, 51, 52, 53, 61, 88, 89, 90, 91, 94, 95)
WINDS = (56, 57, 59, 64, 65, 66, 68, 71, 73)
LEADS = (0, 11, 21, 22, 24, 26, 27, 29, 30, 40, 41, 52, 53, 53, 54, 54, *WINDS, 80, 81, 85, 110)


@dataclass
class Part:
    role: Role
    program: int
    # Of NOTE.
    notes: np.ndarray


@dataclass
class Piece:
    parts: list[Part]
    # Each beat's place in its bar, from one.
    positions: np.ndarray
    bpm: float
    # How freely it may be played, from 0 for a machine to 1 for a soloist.
    freedom: float = 0
    is_compound: bool = False
    # Whether its parts are balanced as they stand, and share one room.
    is_acoustic: bool = False
    # Where a pianist's pedal is changed, in beats.
    pedal: np.ndarray = field(default_factory=lambda: np.zeros(0))


def notes_of(rows: list[tuple[float, float, int, float]]) -> np.ndarray:
    return np.array(rows, NOTE)


def positions_of(bar_lengths: list[int]) -> np.ndarray:
    return np.concatenate([np.arange(1, length + 1) for length in bar_lengths])


def pick[T](random: Random, choices: tuple[T, ...] | list[T]) -> T:
    return choices[random.integers(len(choices))]


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))
