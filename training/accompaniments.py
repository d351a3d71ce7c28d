"""Dances and other named styles, which the program MMA writes over random chords."""

import re
import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np
from numpy.random import Generator as Random

from harmony import Bar, Key, progression, tune
from piece import BASSES, CLIP_S, KITS, LEADS, STRUCK, Part, Piece, Role, log_uniform, notes_of, pick, positions_of
from sequences import parts_of

LIBRARY = Path("/usr/share/mma/lib")
# The first pattern that fits a style's name gives its range of tempo. Styles that fit none are not used.
TEMPI_BPM = {
    "68|128|metronome|none|slowrock|serenade|fastbigband": None,
    "vienese|fastwaltz|frenchwaltz|fastjazzwaltz": (150, 200),
    "jazzwaltz|broadwaywaltz": (115, 190),
    "waltz": (80, 165),
    "slow|ballad|lullaby|hymn|ambient|mellow|nite|evansish|triphop|spiritual": (58, 100),
    "bebop|fast|quickstep|charleston|gypsy|dixie|jive|twist|bluegrass|boggie|boogie|polka|march": (135, 220),
    "salsa|mambo|samba|merengue|son$": (150, 205),
    "house|techno|trance|rave|dance|disco|boneym|chacha|tango": (112, 142),
    "16|funk|hip|soul|rb|r\\+b|fusion|bolero": (78, 122),
    "rhumba|beguine|bossa|cuban|calypso|foxtrot|quando": (96, 145),
    "swing|jazz|bigband|54|broadway|show|ragtime|ska|zydeco": (100, 200),
    "rock|pop|8beat|blue|folk|country|western|shuffle|metal|strut|softshoe": (88, 155),
}


def tempi_bpm(style: Path) -> tuple[int, int] | None:
    return next((tempi for pattern, tempi in TEMPI_BPM.items() if re.search(pattern, style.stem.lower())), None)


def styles() -> list[Path]:
    folders = ("stdlib", "casio", "yamaha", "kara")
    return [path for folder in folders for path in sorted((LIBRARY / folder).glob("*.mma")) if tempi_bpm(path)]


def accompaniment(style: Path, random: Random) -> Piece | None:
    """None if the style has no plain groove in bars of three to five."""
    text = style.read_text("latin-1")
    names = re.findall(r"(?im)^\s*DefGroove\s+(\S+)", text)
    grooves = [name for name in names if not re.search(r"(?i)intro|end|fill|\$", name)]
    beats = int((re.findall(r"(?im)^\s*Time\s+(\d+)", text) or [4])[0])
    if not grooves or beats not in (3, 4, 5):
        return None
    bpm, key, has_sevenths = log_uniform(random, *tempi_bpm(style)), Key.draw(random), random.random() < 0.5
    bars = int(1.5 * CLIP_S * bpm / 60 / beats)
    degrees = progression(random, is_blues="blues" in style.stem)
    degrees = degrees if beats == 4 else np.repeat(degrees[::2], 2).tolist()
    lines = [f"RndSeed {random.integers(1 << 30)}", f"Use {style.parent.name}/{style.stem}"]
    for bar in range(bars):
        first, second = (key.chord_name(degrees[(2 * bar + half) % len(degrees)], has_sevenths) for half in (0, 1))
        lines += [f"Groove {pick(random, grooves)}"] * (bar % 8 == 0) + [first + f" / {second}" * (first != second)]
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "piece.mma").write_text("\n".join(lines) + "\n")
        if subprocess.run(["mma", "piece.mma"], cwd=scratch, capture_output=True).returncode:
            return None
        parts = parts_of(mido.MidiFile(Path(scratch, "piece.mid"), clip=True))
    others = {Role.DRUMS: KITS, Role.BASS: BASSES, Role.CHORDS: STRUCK}
    for part in parts:
        part.program = pick(random, others[part.role]) if random.random() < 0.35 else part.program
    if random.random() < 0.2:
        parts = [part for part in parts if part.role != Role.DRUMS]
    shares = np.concatenate([[0], *(part.notes["start"] % 1 for part in parts)])
    steps = 3 if np.sum(np.abs(shares - 0.67) < 0.05) > np.sum(np.abs(shares - 0.5) < 0.05) else 2
    if random.random() < 0.85:
        bar = Bar({3: (3,), 4: (2, 2), 5: (3, 2)}[beats], steps)
        rows = tune(random, key, degrees, bar, bars, log_uniform(random, 0.8, 4), random.uniform(0, 0.5))
        parts.append(Part(Role.TUNE, pick(random, LEADS), notes_of(rows)))
    return Piece(parts, positions_of([beats] * bars), bpm, pick(random, (0, 0.05, 0.1, 0.15)))
