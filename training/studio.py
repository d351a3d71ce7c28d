"""From a performance to a recording: its mix, its room and its faults, and the sounds around it that are no music."""

import functools
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy.fft
from numpy.random import Generator as Random
from scipy.ndimage import uniform_filter1d
from scipy.signal import fftconvolve

from inputs import RATE_HZ
from piece import CLIP_S, HELD, LEADS, STRUCK, Part, Role, log_uniform, notes_of, pick
from playing import Performance, wander
from synthesiser import FONTS, draw_font, sound
from targets import Truth

SPEAKERS = Path("/usr/share/asterisk/sounds")
APPLAUSE_PROGRAM = 126
# The mean of each role's level in a mix, and its deviation.
LEVELS_DB = {Role.DRUMS: (-2, 5), Role.BASS: (-2, 4), Role.CHORDS: (-3, 4), Role.TUNE: (0, 4)}


def decoded(*arguments: object, given: bytes | None = None) -> np.ndarray:
    command = ["ffmpeg", "-v", "fatal", *arguments, "-ac", "1", "-ar", str(RATE_HZ), "-f", "f32le", "-"]
    return np.frombuffer(subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True).stdout, np.float32)


@functools.cache
def speech() -> np.ndarray:
    files = [path for folder in sorted(SPEAKERS.glob("*_*_?_*")) for path in sorted(folder.glob("*.g722"))[::3]]
    return decoded("-f", "g722", "-i", "-", given=b"".join(path.read_bytes() for path in files))


def at_level(samples: np.ndarray, level_db: float = 0) -> np.ndarray:
    return samples * np.float32(10 ** (level_db / 20) / (samples.std() + 1e-9))


def noise(count: int, random: Random) -> np.ndarray:
    return random.standard_normal(count, np.float32)


def coloured(samples: np.ndarray, depth_db: float, random: Random, slope_db: float = 0) -> np.ndarray:
    """Through a random equaliser with a band for each octave."""
    size = scipy.fft.next_fast_len(len(samples) + 2000, real=True)
    octaves = np.log2(np.arange(size // 2 + 1, dtype=np.float32) * RATE_HZ / size / 40 + 1e-3)
    gains = 10 ** ((random.normal(0, depth_db, 9) + slope_db * np.arange(9)) / 20)
    spectrum = scipy.fft.rfft(samples, size) * np.interp(octaves, np.arange(9), gains).astype(np.float32)
    return scipy.fft.irfft(spectrum, size)[: len(samples)]


def in_a_room(samples: np.ndarray, wet_db: float, random: Random) -> np.ndarray:
    count = int(log_uniform(random, 0.3, 2.6) * RATE_HZ)
    tail = coloured(noise(count, random), 2, random, -1.5) * np.exp(-7 * np.arange(count, dtype=np.float32) / count)
    tail[: random.integers(100, 700)] = 0
    tail *= 10 ** (wet_db / 20) / np.linalg.norm(tail)
    tail[0] = 1
    return fftconvolve(samples, tail)[: len(samples)]


def talk(count: int, random: Random) -> np.ndarray:
    rate = random.uniform(0.7, 1.2)
    start = random.integers(len(speech()) - 2 * count)
    return np.interp(np.arange(count) * rate, np.arange(2 * count), speech()[start : start + 2 * count]).astype(
        np.float32
    )


def applause(count: int, random: Random) -> np.ndarray:
    if random.random() < 0.3:
        notes = notes_of([(0, count / RATE_HZ, int(random.integers(52, 70)), 90)])
        return sound(Part(Role.CHORDS, APPLAUSE_PROGRAM, notes), pick(random, FONTS[:3]), 0, count, random)
    claps = (random.random(count) < log_uniform(random, 8, 400) / RATE_HZ) * random.exponential(1, count)
    decay = np.exp(-np.arange(1500) / random.uniform(40, 300))
    return coloured(fftconvolve(claps, decay)[:count].astype(np.float32) * noise(count, random), 4, random)


def scattered_notes(count: int, random: Random) -> np.ndarray:
    """Strokes at random times, or a drone."""
    is_drone, seconds = random.random() < 0.3, count / RATE_HZ
    starts_s = (
        np.full(3, -0.5) if is_drone else random.uniform(0, seconds, int(seconds * log_uniform(random, 0.7, 7)) + 1)
    )
    length_s, spread = seconds + 1 if is_drone else log_uniform(random, 0.1, 2), pick(random, (1, 6, 24))
    notes = notes_of(
        [(start, length_s, 38 + int(random.integers(spread)), random.uniform(60, 110)) for start in starts_s]
    )
    role = Role.CHORDS if is_drone else pick(random, (Role.DRUMS, Role.CHORDS))
    notes["pitch"] += random.integers(30) * (role != Role.DRUMS)
    return sound(
        Part(role, pick(random, HELD if is_drone else STRUCK + LEADS), notes), draw_font(random), 0, count, random
    )


def hiss(count: int, random: Random) -> np.ndarray:
    swell = np.interp(np.arange(count) / 2000, np.arange(count // 2000 + 2), wander(random, count // 2000 + 2, 8))
    return coloured(noise(count, random), 4, random, random.uniform(-5, 0)) * np.exp(
        random.uniform(0, 0.6) * swell, dtype=np.float32
    )


def unmusical(count: int, random: Random) -> np.ndarray:
    source = pick(random, (talk, talk, talk, applause, applause, applause, scattered_notes, scattered_notes, hiss))
    return at_level(source(count, random), random.uniform(-18, 2))


def mastered(samples: np.ndarray, random: Random) -> np.ndarray:
    """With the faults of a recording, each now and then."""
    samples = at_level(samples)
    if random.random() < 0.25:
        samples = samples + at_level(talk(len(samples), random), random.uniform(-12, 0))
    if random.random() < 0.7:
        samples = in_a_room(samples, random.uniform(-20, 2), random)
    samples = at_level(coloured(samples, random.uniform(0, 5), random, random.normal(0.3, 1)))
    if random.random() < 0.5:
        power = uniform_filter1d(samples * samples, int(log_uniform(random, 0.02, 0.4) * RATE_HZ)).clip(0)
        samples = at_level(samples / (power + 0.05) ** random.uniform(0.1, 0.4))
    if random.random() < 0.3:
        samples = at_level(np.tanh(samples * random.uniform(0.2, 0.9)))
    if random.random() < 0.6:
        samples = samples + at_level(
            pick(random, (hiss, hiss, hiss, applause))(len(samples), random), random.uniform(-50, -14)
        )
    return samples.astype(np.float32)


def mix(performance: Performance, count: int, random: Random) -> np.ndarray:
    font, tuning_cents = draw_font(random), random.normal(0, 15)
    stems: dict[Role, np.ndarray] = {}
    for part in performance.parts:
        font = font if performance.is_acoustic else draw_font(random)
        heard = sound(part, font, tuning_cents, count, random) * np.float32(10 ** (random.normal(0, 2) / 20))
        stems[part.role] = stems.get(part.role, 0) + heard
    if performance.is_acoustic:
        return sum(stems.values())
    for role, stem in stems.items():
        if random.random() < 0.2:
            stem = np.tanh(at_level(stem) * log_uniform(random, 0.3, 5))
        if role in (Role.DRUMS, Role.CHORDS) and random.random() < 0.6:
            stem = coloured(stem, 5, random)
        stems[role] = at_level(stem, random.normal(*LEVELS_DB[role]))
    return sum(stems.values())


def record(performance: Performance, random: Random) -> tuple[np.ndarray, Truth]:
    """A piece that is heard from its start may follow silence or some other sound, and any may give way to one."""
    truth = performance.truth
    end_s = min(CLIP_S, truth.beats_s[-1] + 0.3)
    if is_cut_short := random.random() < 0.1:
        end_s = random.uniform(0.4, 0.8) * end_s
        kept = truth.beats_s < end_s - 0.1
        parts = [replace(part, notes=part.notes[part.notes["start"] < end_s - 0.1]) for part in performance.parts]
        for part in parts:
            part.notes["length"] = np.minimum(part.notes["length"], end_s + 0.5 - part.notes["start"])
        performance = replace(performance, parts=parts)
        truth = replace(truth, beats_s=truth.beats_s[kept], positions=truth.positions[kept])
        truth.unmusical_s = [(end_s + 0.5, 2 * CLIP_S)]
    samples = mix(performance, int((CLIP_S if is_cut_short else end_s) * RATE_HZ), random)
    samples = at_level(samples) if random.random() < 0.12 else mastered(samples, random)
    if is_cut_short and random.random() < 0.7:
        after = samples[int((end_s + random.uniform(0, 2)) * RATE_HZ) :]
        after += unmusical(len(after), random)
    if performance.is_from_start and random.random() < 0.7:
        count = int(log_uniform(random, 0.1, 12) * RATE_HZ)
        before = unmusical(count, random) if count > RATE_HZ and random.random() < 0.7 else np.zeros(count, np.float32)
        samples, truth = np.concatenate([before, samples]), truth.retimed(-count / RATE_HZ)
        truth.unmusical_s.append((-1, count / RATE_HZ - 0.1))
    return samples[: CLIP_S * RATE_HZ], truth
