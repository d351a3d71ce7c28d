"""Classical songs and quartets, read from MusicXML and given to a pianist or an ensemble."""

import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.random import Generator as Random

from piece import CLIP_S, LEADS, Part, Piece, Role, log_uniform, notes_of, pick

SEMITONES = dict(C=0, D=2, E=4, F=5, G=7, A=9, B=11)
STRINGS = (40, 40, 41, 42)
WINDS = (73, 68, 71, 70, 60, 56)
SOLOISTS = (0,) * 10 + (1, 6, 19, 24, 46)


@dataclass
class Written:
    """Times are in quarters, from the start of its measure."""

    part: int
    start: float
    length: float
    pitch: int
    velocity: float
    is_staccato: bool


@dataclass
class Measure:
    upper: int = 4
    lower: int = 4
    quarters: float = 0
    quarters_per_minute: float | None = None
    notes: list[Written] = field(default_factory=list)

    @property
    def is_compound(self) -> bool:
        return self.upper in (6, 9, 12)

    @property
    def beat_quarters(self) -> float:
        return 4 / self.lower * (3 if self.is_compound else 1)


def read_part(number: int, part: ElementTree.Element, measures: list[Measure]) -> None:
    divisions, velocity, tied, signature = 1.0, 64.0, {}, (4, 4)
    for measure, element in zip(measures, part.iter("measure")):
        now = last = 0.0
        for child in element:
            length = float(child.findtext("duration", "0")) / divisions
            if child.tag == "attributes":
                divisions = float(child.findtext("divisions", divisions))
                if child.findtext("time/beats", "").isdigit():
                    signature = int(child.findtext("time/beats")), int(child.findtext("time/beat-type"))
            elif child.tag == "direction" and (sound := child.find("sound")) is not None:
                velocity = 28 + 0.5 * float(sound.get("dynamics", 2 * (velocity - 28)))
                measure.quarters_per_minute = float(sound.get("tempo", 0)) or measure.quarters_per_minute
            elif child.tag in ("backup", "forward"):
                now += length if child.tag == "forward" else -length
            elif child.tag == "note":
                if child.find("chord") is None:
                    last, now = now, now + length
                if (written := child.find("pitch")) is not None:
                    pitch = 12 * (int(written.findtext("octave")) + 1) + SEMITONES[written.findtext("step")]
                    pitch += round(float(written.findtext("alter", "0")))
                    if child.find("tie[@type='stop']") is not None and pitch in tied:
                        tied[pitch].length += length
                        continue
                    is_staccato = child.find("notations/articulations/staccato") is not None
                    tied[pitch] = Written(
                        number, last - 0.1 * (length == 0), length or 0.1, pitch, velocity, is_staccato
                    )
                    measure.notes.append(tied[pitch])
            measure.quarters = max(measure.quarters, now)
        measure.upper, measure.lower = signature


def read(path: Path) -> list[Measure]:
    with zipfile.ZipFile(path) as archive:
        name = next(name for name in archive.namelist() if name.endswith("xml") and "META-INF" not in name)
        parts = ElementTree.fromstring(archive.read(name)).findall("part")
    measures = [Measure() for _ in parts[0].iter("measure")]
    for number, part in enumerate(parts):
        read_part(number, part, measures)
    for earlier, measure in zip(measures, measures[1:]):
        measure.quarters_per_minute = measure.quarters_per_minute or earlier.quarters_per_minute
    return measures


def programs(parts: int, random: Random) -> list[int]:
    """The last part of a song is its piano."""
    if random.random() < 0.5:
        return [pick(random, SOLOISTS)] * parts
    if parts != len(STRINGS):
        return [pick(random, LEADS) for _ in range(parts - 1)] + [pick(random, (*SOLOISTS, 48, 48, 49, 45))]
    sections = [pick(random, (48, 48, 49, 45, 52, *WINDS)) for _ in range(parts)]
    return pick(random, [list(STRINGS), [48] * parts, sections])


def passage(measures: list[Measure], random: Random) -> Piece | None:
    """None if the place that was drawn has too little in one unit of beat."""
    first = int(random.integers(max(len(measures) - 12, 1))) * (random.random() < 0.85)
    opening = measures[min(first + 1, len(measures) - 1)]
    unit = opening.beat_quarters
    bpm = (opening.quarters_per_minute or log_uniform(random, 60, 150)) / unit * np.exp(random.normal(0.05, 0.17))
    if bpm < 48 and not opening.is_compound and opening.upper == 2:
        unit, bpm = unit / 2, bpm * 2
    bpm = float(np.clip(bpm, random.uniform(42, 56), random.uniform(185, 250)))
    positions, rows = [], {}
    accent, legato = random.uniform(0, 7), random.uniform(0.7, 1.05)
    for measure in measures[first:]:
        if measure.beat_quarters != opening.beat_quarters or len(positions) > 1.3 * CLIP_S * bpm / 60:
            break
        whole, beats = round(4 * measure.upper / measure.lower / unit), measure.quarters / unit
        is_upbeat = not positions and beats < whole
        if not is_upbeat and abs(beats - whole) > 0.01:
            break
        start = len(positions) + (whole - beats) * is_upbeat
        for note in measure.notes:
            place = start + note.start / unit
            stress = accent * ((abs(place - len(positions)) < 0.01) + (abs(place - round(place)) < 0.01))
            length = note.length / unit * (0.4 if note.is_staccato else legato)
            rows.setdefault(note.part, []).append((place, length, note.pitch, note.velocity + stress))
        positions += range(1, whole + 1)
    if not rows or len(positions) * 60 / bpm < CLIP_S / 2:
        return None
    chosen, shift = programs(max(rows) + 1, random), random.integers(-4, 5)
    parts = [Part(Role.TUNE if part == 0 else Role.CHORDS, chosen[part], notes_of(rows[part])) for part in rows]
    for part in parts:
        part.notes["pitch"] += shift
    changes = np.arange(len(positions)) if bpm < random.uniform(60, 160) else np.flatnonzero(np.equal(positions, 1))
    pedal = changes if chosen[-1] <= 1 and random.random() < 0.55 else np.zeros(0)
    freedom = pick(random, (0.1, 0.3, 0.5, 0.7, 1.0))
    return Piece(parts, np.array(positions), bpm, freedom, opening.is_compound, is_acoustic=True, pedal=pedal)
