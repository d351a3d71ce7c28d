"""A band that makes up its own pieces: sections with fills and breaks, in any metre, which may change."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

import numpy as np
from numpy.random import Generator as Random

from harmony import Bar, Key, lengths_of, progression, tune
from piece import BASSES, CLIP_S, HELD, KITS, LEADS, STRUCK, Part, Piece, Role
from piece import log_uniform, notes_of, pick, positions_of
from sequences import drummer_near

KICK, RIM, SNARE, CLAP, HAT, PEDAL, OPEN_HAT, CRASH, RIDE = 36, 37, 38, 39, 42, 44, 46, 49, 51
TOMS = (SNARE, SNARE, 50, 48, 47, 45, 43, 41)
PERCUSSION = (54, 56, 60, 62, 63, 64, 69, 70, 75, 76)


class Feel(Enum):
    BACKBEAT = auto()
    DRUMMER = auto()
    FLOOR = auto()
    SKANK = auto()
    TRESILLO = auto()
    JAZZ = auto()
    SHUFFLE = auto()
    FOLK = auto()


@dataclass
class Style:
    feel: Feel
    bar: Bar
    slowest_bpm: float
    fastest_bpm: float
    share: float


FOUR = (2, 2)
STYLES = [
    Style(Feel.BACKBEAT, Bar(FOUR, 4), 62, 125, 11),
    Style(Feel.BACKBEAT, Bar(FOUR, 2), 95, 200, 9),
    Style(Feel.BACKBEAT, Bar(FOUR, 4), 125, 185, 4),
    Style(Feel.DRUMMER, Bar(FOUR, 4), 70, 135, 8),
    Style(Feel.DRUMMER, Bar(FOUR, 2), 100, 190, 4),
    Style(Feel.FLOOR, Bar(FOUR, 4), 108, 188, 12),
    Style(Feel.SKANK, Bar(FOUR, 4), 66, 140, 4),
    Style(Feel.TRESILLO, Bar(FOUR, 4), 84, 125, 3),
    Style(Feel.JAZZ, Bar(FOUR, 2), 56, 260, 10),
    Style(Feel.JAZZ, Bar((3,), 2), 100, 210, 1.5),
    Style(Feel.SHUFFLE, Bar(FOUR, 3), 48, 110, 3),
    Style(Feel.SHUFFLE, Bar(FOUR, 2), 80, 190, 5),
    Style(Feel.BACKBEAT, Bar((3,), 2), 80, 195, 5),
    Style(Feel.BACKBEAT, Bar((1, 1), 3), 50, 130, 1.5),
    Style(Feel.FOLK, Bar(FOUR, 2), 85, 220, 7),
    Style(Feel.FOLK, Bar(FOUR, 4), 60, 125, 2),
    Style(Feel.FOLK, Bar((3,), 2), 80, 200, 9),
    Style(Feel.FOLK, Bar((1, 1), 3), 58, 145, 8),
    Style(Feel.FOLK, Bar((1, 1, 1), 3), 60, 145, 3.5),
    *(Style(feel, Bar(groups, 2), 100, 200, 1) for feel in (Feel.BACKBEAT, Feel.JAZZ) for groups in ((3, 2), (2, 3))),
    *(Style(Feel.BACKBEAT, Bar(groups, 1), 200, 310, 1.3) for groups in ((3, 2, 2), (2, 2, 3))),
    Style(Feel.FOLK, Bar((3, 2, 2), 1), 200, 310, 0.7),
    Style(Feel.BACKBEAT, Bar((2, 2, 3), 2), 100, 190, 1),
]

# Those that are too few among the others to be learnt well.
RARE_STYLES = [
    *(style for style in STYLES if style.bar.beats in (5, 7)),
    Style(Feel.BACKBEAT, Bar((3, 2, 2), 1), 200, 310, 2),
    Style(Feel.BACKBEAT, Bar((2, 2, 3), 2), 100, 190, 1),
    Style(Feel.BACKBEAT, Bar((1, 1), 3), 80, 135, 1.5),
    Style(Feel.BACKBEAT, Bar(FOUR, 3), 70, 135, 1.5),
    # Or any even run of quick strokes would be taken for the beats of a seven.
    Style(Feel.FLOOR, Bar(FOUR, 2), 108, 160, 5),
]

type Rows = list[tuple[float, float, int, float]]
# The pitches of a stroke, from the degree of its chord, its number in the bar and its step.
type Voicing = Callable[[int, int, int], list[int]]


def every(bar: Bar, steps: int, first: int = 0) -> np.ndarray:
    return (np.arange(bar.steps) - first) % max(steps, 1) == 0


def marked(bar: Bar, steps: np.ndarray) -> np.ndarray:
    return np.isin(np.arange(bar.steps), steps)


def off_beats(bar: Bar) -> np.ndarray:
    return every(bar, bar.steps_per_beat, (bar.steps_per_beat + 1) // 2)


def weak_beats(bar: Bar) -> np.ndarray:
    strong = bar.group_steps()[: 1 if set(bar.groups) == {1} else None]
    return every(bar, bar.steps_per_beat) & ~marked(bar, strong)


def drum_bar(feel: Feel, bar: Bar, random: Random) -> dict[int, np.ndarray]:
    """Each drum's strength at each step."""
    beats, eighths = every(bar, bar.steps_per_beat), every(bar, bar.steps_per_beat // 2)
    ticks = pick(random, (beats, eighths, eighths, eighths, every(bar, 1), off_beats(bar), bar.rhythm(random, 5)))
    cymbal = ticks * np.where(beats, 1, random.uniform(0.5, 1.2)) * random.uniform(0.5, 0.9)
    snare, back = pick(random, (SNARE, SNARE, 40, 40, CLAP, RIM)), weak_beats(bar)
    ghosts = bar.rhythm(random, pick(random, (0, 0, 0.3, 0.8)), 0.8) * random.uniform(0.3, 0.9)
    kick = bar.rhythm(random, random.uniform(0.5, 2), random.uniform(0, 0.4)) & ~back
    kick[0] |= random.random() < 0.85
    drums = {KICK: kick, snare: np.maximum(back, ghosts), pick(random, (HAT, HAT, HAT, OPEN_HAT, RIDE)): cymbal}
    if feel == Feel.FLOOR:
        drums |= {KICK: beats * 1.1, OPEN_HAT: off_beats(bar) * pick(random, (0, 0.7, 1))}
        drums[snare] = drums[snare] * (random.random() < 0.7)
    elif feel == Feel.SKANK:
        drums[KICK] = pick(random, (back, back, beats, kick))
    elif feel == Feel.TRESILLO:
        drums |= {KICK: beats, snare: every(bar, 8, 3) | every(bar, 8, 6)}
    elif feel == Feel.JAZZ:
        skips = np.roll(back, 1) * random.uniform(0.4, 0.8)
        drums = {
            RIDE: 0.75 * beats + skips,
            PEDAL: 0.7 * back,
            SNARE: ghosts * 0.7,
            KICK: kick * random.uniform(0, 0.6),
        }
    if random.random() < 0.3:
        drums[pick(random, PERCUSSION)] = bar.rhythm(random, random.uniform(1, 5), 0.4) * 0.7
    return drums


def drum_section(feel: Feel, bar: Bar, bars: int, random: Random) -> Rows:
    usual, answer = drum_bar(feel, bar, random), drum_bar(feel, bar, random)
    looseness, rows = 0.9 if feel == Feel.JAZZ else pick(random, (0, 0, 0.3)), []
    for number in range(bars):
        drums = usual | ({KICK: answer[KICK]} if number % 2 and bars % 3 != 1 else {})
        if random.random() < looseness:
            drums |= {drum: row for drum, row in drum_bar(feel, bar, random).items() if drum in (KICK, SNARE)}
        end = bar.steps - bar.steps_per_beat * pick(random, (0, 1, 2)) * (number == bars - 1)
        strokes = [(step, drum, row[step]) for drum, row in drums.items() for step in np.flatnonzero(row[:end])]
        strokes += [(step, pick(random, TOMS), 0.9) for step in range(end, bar.steps) if random.random() < 0.8]
        strokes += [(0, CRASH, 0.9)] * (number == 0 and random.random() < 0.5)
        rows += [
            (number * bar.beats + step / bar.steps_per_beat, 0.3, drum, 100 * gain) for step, drum, gain in strokes
        ]
    return rows


@dataclass
class Section:
    feel: Feel
    bar: Bar
    bars: int
    key: Key
    degrees: list[int]
    random: Random

    def played(self, figures: list[np.ndarray], voicing: Voicing, legato: float) -> Rows:
        """A stroke just before a change of chord may already take the new one."""
        struck = np.concatenate([figures[number % len(figures)] for number in range(self.bars)])
        bar, rows, accent = self.bar, [], self.random.uniform(-5, 25)
        push = (bar.steps_per_beat + 1) // 2 if self.random.random() < 0.25 and self.feel != Feel.FOLK else 0
        for step, length in zip(np.flatnonzero(struck), lengths_of(struck)):
            number, place = divmod(step + push * (length > push), bar.steps)
            half = 2 * number + (place >= bar.group_steps()[-1] > 0)
            count = struck[step - step % bar.steps : step].sum()
            pitches = voicing(self.degrees[half % len(self.degrees)], count, step % bar.steps)
            velocity = 72 + accent * bar.weights()[step % bar.steps]
            rows += [
                (step / bar.steps_per_beat, legato * length / bar.steps_per_beat, each, velocity) for each in pitches
            ]
        return rows

    def figures(self, density: float, syncopation: float) -> list[np.ndarray]:
        count = 8 if self.feel == Feel.JAZZ else pick(self.random, (1, 1, 2))
        return [self.bar.rhythm(self.random, density, syncopation) for _ in range(count)]

    def bass(self) -> Rows:
        bar, random = self.bar, self.random
        beats, strong = [every(bar, bar.steps_per_beat)], [marked(bar, bar.group_steps())]
        free, eighths = (
            self.figures(random.uniform(0.8, 3), random.uniform(0, 0.4)),
            [every(bar, bar.steps_per_beat // 2)],
        )
        figures = pick(
            random,
            {
                Feel.JAZZ: (beats, beats, beats, strong, free),
                Feel.SHUFFLE: (beats, beats, eighths, free),
                Feel.FOLK: (strong, strong, [every(bar, bar.steps)], beats),
                Feel.FLOOR: ([off_beats(bar)], [off_beats(bar)], eighths, free, free, [every(bar, 3)], [every(bar, 1)]),
            }.get(self.feel, (free, free, free, eighths, strong, beats)),
        )
        line = pick(random, ([0], [0], [0, 4], [0, 7], [0, 2, 4, 5], [0, *random.integers(-2, 7, 7)]))

        def voicing(degree: int, count: int, _: int) -> list[int]:
            interval = random.integers(-3, 7) if self.feel == Feel.JAZZ and count else line[count % len(line)]
            root = self.key.pitch(degree)
            return [29 + (root - 5) % 12 + self.key.pitch(degree + interval) - root]

        return self.played(figures, voicing, random.uniform(0.5, 1))

    def chords(self) -> Rows:
        bar, random = self.bar, self.random
        free, eighths = (
            self.figures(random.uniform(0.6, 3), random.uniform(0, 0.6)),
            [every(bar, bar.steps_per_beat // 2)],
        )
        held, beats, weak = [every(bar, bar.steps)], [every(bar, bar.steps_per_beat)], [weak_beats(bar)]
        figures = pick(
            random,
            {
                Feel.SKANK: ([off_beats(bar)],),
                Feel.JAZZ: (self.figures(0.6, 0.7), self.figures(1, 0.5), beats, held),
                Feel.FOLK: (held, held, weak, weak, beats, eighths, [marked(bar, bar.group_steps())], free),
            }.get(self.feel, (free, free, free, eighths, eighths, held, beats, weak, [off_beats(bar)])),
        )
        tones = pick(random, ((0, 2, 4), (0, 2, 4), (0, 4), (0, 2, 4, 6), (2, 6, 8)))
        lowest, is_broken = int(random.integers(43, 62)), figures is eighths and random.random() < 0.5

        def voicing(degree: int, count: int, _: int) -> list[int]:
            pitches = sorted(lowest + (self.key.pitch(degree + tone) - lowest) % 12 for tone in tones)
            return [pitches[count % len(pitches)]] if is_broken else pitches

        is_clipped = self.feel == Feel.SKANK
        return self.played(figures, voicing, 0.25 if is_clipped else pick(random, (0.3, 0.6, 0.95, 1)))

    def colour(self) -> Rows:
        """Held chords, or a figure that runs across the beats."""
        bar = self.bar
        if self.random.random() < 0.6 or bar.steps_per_beat != 4:
            return self.played(
                [every(bar, bar.steps)], lambda root, *_: [55 + self.key.pitch(root + tone) for tone in (0, 2, 4)], 1
            )
        figure = pick(self.random, (every(bar, 3), every(bar, 1), every(bar, 8) | every(bar, 8, 3) | every(bar, 8, 6)))
        spread = pick(self.random, (0, 2))
        return self.played([figure], lambda root, count, _: [60 + self.key.pitch(root + spread * (count % 3))], 0.6)

    def tune(self) -> Rows:
        is_folk, random = self.feel == Feel.FOLK, self.random
        density = log_uniform(random, 2, 14) if is_folk else log_uniform(random, 1, 8)
        syncopation = 0 if is_folk else random.uniform(0.1, 0.6)
        return tune(random, self.key, self.degrees, self.bar, self.bars, density, syncopation)


def swung(notes: np.ndarray, ratio: float, beats: float) -> None:
    """Lengthens the first half of each span of so many beats."""

    def moved(places: np.ndarray) -> np.ndarray:
        whole, share = np.divmod(places / beats, 1)
        return beats * (whole + np.interp(share, [0, 0.5, 1], [0, ratio / (1 + ratio), 1]))

    start, end = moved(notes["start"]), moved(notes["start"] + notes["length"])
    notes["start"], notes["length"] = start, end - start


def compose(styles: list[Style], drummers: list[Path], random: Random) -> Piece:
    shares = np.array([style.share for style in styles])
    style = styles[random.choice(len(styles), p=shares / shares.sum())]
    feel, key = style.feel, Key.draw(random)
    bpm = style.slowest_bpm * (style.fastest_bpm / style.slowest_bpm) ** random.beta(1.4, 1.4)
    is_jazz, has_changes = feel == Feel.JAZZ, feel != Feel.DRUMMER and random.random() < 0.12
    has_drums = random.random() < {Feel.FOLK: 0.1, Feel.JAZZ: 0.75, Feel.SHUFFLE: 0.65}.get(feel, 0.9)
    players = [
        (Role.DRUMS, pick(random, (32, 40, 0) if is_jazz else KITS + (24, 25) * 3 * (feel == Feel.FLOOR)), has_drums),
        (
            Role.BASS,
            pick(random, (32, 32, 0) if is_jazz else BASSES + (0, 24, 25) * 3 * (not has_drums)),
            random.random() < 0.88,
        ),
        (Role.CHORDS, pick(random, (0, 0, 26, 4, 11, 16) if is_jazz else STRUCK), random.random() < 0.9),
        (Role.CHORDS, pick(random, STRUCK), random.random() < 0.3),
        (
            Role.CHORDS,
            pick(random, HELD + STRUCK[::3]),
            random.random() < (0.15 if is_jazz or feel == Feel.FOLK else 0.55),
        ),
        (Role.TUNE, pick(random, LEADS), feel == Feel.FOLK or random.random() < 0.85),
    ]
    rows: list[Rows] = [[] for _ in players]
    lengths, seed = [], random.integers(1 << 32)
    while sum(lengths) < 1.5 * CLIP_S * bpm / 60:
        bar, bars = style.bar, pick(random, (4, 8, 8, 12, 16))
        if has_changes and lengths and random.random() < 0.6:
            groups, bars = pick(random, [((2,), 1), ((2,), 1), ((3,), 1), ((3,), 8), ((3,), 4), (FOUR, 8), ((3, 2), 4)])
            bar = Bar(groups, bar.steps_per_beat)
        degrees = progression(random, is_blues=feel == Feel.SHUFFLE and random.random() < 0.7)
        is_break = random.random() < 0.15
        # Most sections keep their players' figures.
        seed = seed if random.random() < 0.5 else random.integers(1 << 32)
        section = Section(feel, bar, bars, key, degrees, np.random.default_rng(seed))
        written = [drum_section(feel, bar, bars, section.random), section.bass(), section.chords()]
        written += [section.chords(), section.colour(), section.tune()]
        for player, (all_rows, new) in enumerate(zip(rows, written)):
            if not is_break or random.random() < (0.15 if player == 0 else 0.6):
                all_rows += [(sum(lengths) + start, *rest) for start, *rest in new]
        lengths += [bar.beats] * bars
    parts = [
        Part(role, program, notes_of(each)) for (role, program, plays), each in zip(players, rows) if plays and each
    ]
    if feel == Feel.DRUMMER:
        parts = [part for part in parts if part.role != Role.DRUMS and random.random() < 0.85]
        parts.append(drummer_near(bpm, sum(lengths), drummers, random))
    steps = style.bar.steps_per_beat
    swings = random.random() < {Feel.JAZZ: 0.8, Feel.SHUFFLE: 1, Feel.DRUMMER: 0, Feel.FLOOR: 0.08}.get(feel, 0.14)
    if swings and steps in (2, 4):
        ratio = random.uniform(1.2, 2) if bpm > 190 or steps == 4 else random.uniform(1.55, 2.6)
        for part in parts:
            swung(part.notes, ratio, 2 / steps)
    freedom = 0 if feel == Feel.FLOOR else pick(random, (0, 0.05, 0.1, 0.15) + (0.3,) * (not has_drums))
    return Piece(parts, positions_of(lengths), float(bpm), freedom, is_compound=steps == 3)
