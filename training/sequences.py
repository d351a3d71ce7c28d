"""Pieces from MIDI files: a band's songs, pop songs for piano, and drummers."""

from pathlib import Path

import mido
import numpy as np
from numpy.random import Generator as Random

from piece import BASSES, CLIP_S, HELD, KITS, LEADS, STRUCK, Part, Piece, Role, notes_of, pick, positions_of

DRUM_CHANNEL = 9
# The drummers' electronic kit has some notes of its own, for the rims and edges.
GENERAL_DRUMS = {22: 42, 26: 46, 58: 43}


def role_of(channel: int, program: int) -> Role:
    return Role.DRUMS if channel == DRUM_CHANNEL else Role.BASS if 32 <= program < 40 else Role.CHORDS


def parts_of(midi: mido.MidiFile) -> list[Part]:
    """Times are in quarters."""
    rows, sounding, programs, ticks = {}, {}, {}, 0
    for message in mido.merge_tracks(midi.tracks):
        ticks += message.time
        now = ticks / midi.ticks_per_beat
        if message.type == "program_change":
            programs[message.channel] = message.program
        elif message.type in ("note_on", "note_off"):
            if begun := sounding.pop((message.channel, message.note), None):
                start, velocity, program = begun
                rows.setdefault((message.channel, program), []).append((start, now - start, message.note, velocity))
            if message.type == "note_on" and message.velocity:
                sounding[message.channel, message.note] = now, message.velocity, programs.get(message.channel, 0)
    return [Part(role_of(*key), key[1], notes_of(rows[key])) for key in sorted(rows)]


def beats_in(parts: list[Part]) -> int:
    return int(max(part.notes["start"].max() for part in parts)) + 1


def band_song(path: Path, random: Random) -> Piece | None:
    """None unless it has one tempo and one simple metre, and was sequenced to them."""
    midi = mido.MidiFile(path, clip=True)
    messages = [message for track in midi.tracks for message in track if message.is_meta]
    tempi = {message.tempo for message in messages if message.type == "set_tempo"} or {500_000}
    metres = {(each.numerator, each.denominator) for each in messages if each.type == "time_signature"} or {(4, 4)}
    parts, (upper, lower), bpm = parts_of(midi), min(metres), 6e7 / np.median(list(tempi))
    starts = np.concatenate([part.notes["start"] for part in parts])
    is_on_grid = np.mean(np.abs(starts - starts.round()) < 0.04) > 0.2
    if max(tempi) > 1.2 * min(tempi) or len(metres) > 1 or lower != 4 or not is_on_grid or not 60 <= bpm <= 200:
        return None
    positions = positions_of([upper] * (beats_in(parts) // upper + 1))
    return Piece(parts, positions, bpm * random.uniform(0.88, 1.12), pick(random, (0, 0, 0.1)), is_acoustic=True)


def bpm_of(drummer: Path) -> float:
    return float(drummer.stem.split("_")[2])


def strokes_of(drummer: Path) -> np.ndarray:
    notes = parts_of(mido.MidiFile(drummer))[0].notes
    notes["pitch"] = [GENERAL_DRUMS.get(pitch, pitch) for pitch in notes["pitch"]]
    return notes


def drummer_near(bpm: float, beats: int, drummers: list[Path], random: Random) -> Part:
    """Looped in whole bars, as far as it must be."""
    gaps = [abs(np.log(bpm_of(path) / bpm)) + random.uniform(0, 0.25) for path in drummers]
    notes = strokes_of(drummers[np.argmin(gaps)])
    length = max(4 * int(notes["start"].max() / 4), 4)
    notes = notes[notes["start"] < length - 0.1]
    loops = np.tile(notes, beats // length + 2)
    loops["start"] += np.arange(len(loops)) // len(notes) * length - 4 * random.integers(length // 4)
    return Part(Role.DRUMS, pick(random, KITS), loops)


def drummer_alone(path: Path, random: Random) -> Piece:
    bpm = bpm_of(path) * random.uniform(0.87, 1.15)
    positions = positions_of([4] * int(CLIP_S * bpm / 120))
    return Piece([drummer_near(bpm, len(positions), [path], random)], positions, bpm)


def pop_song(folder: Path, drummers: list[Path], random: Random) -> Piece:
    """Its beats are in a list beside it, and not on its ticks."""
    marks = np.loadtxt(folder / "beat_midi.txt")
    midi = mido.MidiFile(folder / f"{folder.name}.mid", clip=True)
    ticks = np.cumsum([message.time for message in mido.merge_tracks(midi.tracks)])
    clock = ticks / midi.ticks_per_beat, np.cumsum([message.time for message in midi])
    starts = np.flatnonzero(marks[:, 2])
    beats_s, positions = marks[starts[0] : starts[-1], 0], positions_of(np.diff(starts).tolist())

    def in_beats(quarters: np.ndarray) -> np.ndarray:
        return np.interp(np.interp(quarters, *clock), beats_s, np.arange(len(beats_s)), -9, len(beats_s) + 9)

    parts = parts_of(midi)
    for part in parts:
        start, end = in_beats(part.notes["start"]), in_beats(part.notes["start"] + part.notes["length"])
        part.notes["start"], part.notes["length"] = start, end - start
        part.role, part.program = Role.TUNE, pick(random, LEADS)
    parts[-1].role, parts[-1].program = Role.CHORDS, pick(random, STRUCK + HELD[:8])
    bpm = 60 / np.median(np.diff(beats_s)) * random.uniform(0.95, 1.25)
    if random.random() < 0.6:
        parts.append(Part(Role.BASS, pick(random, BASSES), parts[-1].notes[parts[-1].notes["pitch"] < 50]))
        parts[-1].notes["pitch"] -= 12
        if set(np.diff(starts)) == {4}:
            parts.append(drummer_near(bpm, len(positions), drummers, random))
    return Piece(parts, positions, bpm, pick(random, (0, 0, 0.1, 0.3)))
