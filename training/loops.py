"""Loops, as drum machines and metronomes play them: a bar or two, over and over, with little or nothing else."""

import numpy as np
from numpy.random import Generator as Random
from scipy.signal import fftconvolve

import studio
from band import CLAP, HAT, KICK, RARE_STYLES, RIM, SNARE, STYLES, Feel, Section, Style
from band import drum_bar, every, marked, swung, weak_beats
from harmony import Bar, Key, progression
from inputs import RATE_HZ
from piece import BASSES, CLIP_S, HELD, KITS, LEADS, STRUCK, Part, Piece, Role
from piece import log_uniform, notes_of, pick, positions_of
from playing import perform
from targets import Truth

CLICK, BELL = 33, 34
SNARES = (SNARE, 40, CLAP, RIM)


def plain(bar: Bar, random: Random) -> dict[int, np.ndarray]:
    """A kick on the first beat, and a snare on the weak ones. Fives and sevens mark their long and short groups."""
    first, groups = every(bar, bar.steps), marked(bar, bar.group_steps())
    beats = every(bar, bar.steps_per_beat)
    if bar.beats in (5, 7) and random.random() < 0.75:
        snare = groups & ~first & (random.random(bar.steps) < 0.7)
        fill = (beats & (random.random(bar.steps) < pick(random, (0, 0.3, 0.6, 1)))) * random.uniform(0.3, 0.7)
        return {KICK: groups & ~snare, SNARE: snare, HAT: np.maximum(0.7 * groups, fill)}
    snare = weak_beats(bar)
    ticks = pick(random, (beats, every(bar, bar.steps_per_beat // 2), every(bar, 1), bar.rhythm(random, 2, 0.5)))
    return {KICK: beats & ~snare, SNARE: snare, HAT: 0.7 * ticks}


def struck(style: Style, random: Random) -> dict[int, np.ndarray]:
    bar = style.bar
    if random.random() < 0.05:
        return {CLICK: 0.8 * every(bar, bar.steps_per_beat), BELL: every(bar, bar.steps)}
    is_plain = style.feel == Feel.FOLK or random.random() < (0.7 if bar.beats in (5, 7) else 0.25)
    drums = plain(bar, random) if is_plain else drum_bar(style.feel, bar, random)
    heavy = {drum: row for drum, row in drums.items() if drum in (KICK, *SNARES)}
    loud = np.any([row > 0.7 for row in heavy.values()], axis=0)
    one_at_a_time = {drum: row * ~loud for drum, row in drums.items()} | heavy
    can_do_without = style.feel != Feel.JAZZ and bar.steps_per_beat in (2, 4)
    return pick(random, (drums, drums, one_at_a_time, *[heavy] * can_do_without))


def loop(random: Random) -> Piece:
    styles = [style for style in STYLES + RARE_STYLES if style.feel != Feel.DRUMMER]
    shares = np.power([style.share for style in styles], 0.75)
    style = styles[random.choice(len(styles), p=shares / shares.sum())]
    bar, bpm = style.bar, style.slowest_bpm * (style.fastest_bpm / style.slowest_bpm) ** random.beta(1.4, 1.4)
    bars, first = int(1.5 * CLIP_S * bpm / 60 / bar.beats), struck(style, random)
    second = first | {KICK: drum_bar(style.feel, bar, random)[KICK]} if random.random() < 0.2 else first
    rows = [
        (number * bar.beats + step / bar.steps_per_beat, 0.3, drum, 100 * row[step])
        for number in range(bars)
        for drum, row in (first, second)[number % 2].items()
        for step in np.flatnonzero(row)
    ]
    parts = [Part(Role.DRUMS, pick(random, KITS), notes_of(rows))]
    if random.random() < (0.7 if bar.steps_per_beat == 1 else 0.35):
        section = Section(style.feel, bar, bars, Key.draw(random), progression(random, is_blues=False), random)
        players = [(Role.BASS, BASSES, section.bass), (Role.CHORDS, STRUCK, section.chords)]
        for role, programs, write in [*players, (Role.CHORDS, HELD, section.colour), (Role.TUNE, LEADS, section.tune)]:
            if random.random() < 0.6 and (rows := write()):
                parts.append(Part(role, pick(random, programs), notes_of(rows)))
    if style.feel in (Feel.JAZZ, Feel.SHUFFLE) and bar.steps_per_beat == 2:
        ratio = random.uniform(1.5, 2.6)
        for part in parts:
            swung(part.notes, ratio, 1)
    return Piece(parts, positions_of([bar.beats] * bars), float(bpm), 0, is_compound=bar.steps_per_beat == 3)


def voice(drum: int, random: Random) -> np.ndarray:
    """A tone and a noise, which die away."""
    ages_s = np.arange(0, log_uniform(random, 0.08, 0.5), 1 / RATE_HZ)
    hiss = studio.noise(len(ages_s), random)
    if drum == KICK:
        hz, tone, hiss = random.uniform(45, 90), 1, random.uniform(0, 0.2) * hiss * np.exp(-150 * ages_s)
    elif drum in SNARES:
        hz, tone, hiss = random.uniform(150, 330), random.uniform(0, 0.6), random.uniform(0.1, 0.4) * hiss
    elif drum in (CLICK, BELL) or random.random() < 0.15:
        hz, tone, hiss = log_uniform(random, 300, 3000), 0.4, 0
    else:
        hz, tone, hiss = 0, 0, log_uniform(random, 0.02, 0.15) * np.diff(hiss, prepend=0)
    glide = 1 + pick(random, (0, 1, 2)) * np.exp(-60 * ages_s) * (drum == KICK)
    sound = tone * np.sin(2 * np.pi * np.cumsum(hz * glide) / RATE_HZ) + hiss
    return sound * np.exp(-log_uniform(random, 12, 50) * (1 if 0 < hz < 330 else 2.5) * ages_s)


def by_a_machine(notes: np.ndarray, count: int, random: Random) -> np.ndarray:
    samples = np.zeros(count, np.float32)
    notes = notes[(notes["start"] >= 0) & (notes["start"] * RATE_HZ < count)]
    for drum in np.unique(notes["pitch"]):
        own, strokes = notes[notes["pitch"] == drum], np.zeros(count, np.float32)
        strokes[(own["start"] * RATE_HZ).astype(int)] = own["velocity"] / 100
        samples += fftconvolve(strokes, voice(drum, random).astype(np.float32))[:count]
    return samples


def record(random: Random) -> tuple[np.ndarray, Truth]:
    """Mostly dry."""
    performance = perform(loop(random), random)
    count = int(min(CLIP_S, performance.truth.beats_s[-1] + 0.3) * RATE_HZ)
    drums = [part for part in performance.parts if part.role == Role.DRUMS and random.random() < 0.7]
    performance.parts = [part for part in performance.parts if not (drums and part.role == Role.DRUMS)]
    samples = sum(studio.at_level(by_a_machine(part.notes, count, random), 2) for part in drums)
    samples = samples + studio.mix(performance, count, random)
    return studio.mastered(samples, random) if random.random() < 0.25 else studio.at_level(samples), performance.truth


def stray_strokes(random: Random) -> np.ndarray:
    """The same drums at random times, so that their sound alone is no sign of a pulse."""
    gaps_s = random.uniform(0, 0.06) + log_uniform(random, 0.15, 0.7) * random.exponential(1, 300)
    drums = random.choice((KICK, SNARE, CLAP, HAT, CLICK), random.integers(1, 4))
    rows = [(start_s, 0.3, int(random.choice(drums)), 100) for start_s in np.cumsum(gaps_s)]
    return studio.at_level(by_a_machine(notes_of(rows), CLIP_S * RATE_HZ, random))
