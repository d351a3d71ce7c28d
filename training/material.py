"""All that the network is trained on, made file by file. Each file has a seed of its own, from its name."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from numpy.random import Generator as Random

import accompaniments
import band
import examples
import loops
import scores
import sequences
import sources
import studio
from inputs import RATE_HZ
from piece import CLIP_S, Piece
from playing import perform
from targets import Truth

BAND_PIECES = 2400
PIECES_PER_STYLE = 3
PASSAGES_PER_QUARTET = 5
PASSAGES_PER_BAND_SONG = 2
UNMUSICAL_CLIPS = 160
PASSAGES_PER_DRUMMER = 2
LOOPS = 1500
STRAY_CLIPS = 200
RARE_PIECES = 640
# Of each rendered clip, which follow each other in its file.
VARIANTS = 3
# The performances that the rankings are scored on, which are never heard alone.
GROOVES = Path(__file__).parent.parent / "benches/sets/grooves.txt"


@dataclass
class Job:
    path: Path
    make: Callable[[Random], list[np.ndarray]]

    def run(self) -> None:
        seed = zlib.crc32(f"{self.path.parent.name}/{self.path.name}".encode())
        examples.save(self.path, self.make(np.random.default_rng(seed)))


def rendered(write: Callable[[Random], Piece | None], count: int, random: Random) -> list[np.ndarray]:
    made = []
    for piece in filter(None, [write(random) for _ in range(count)]):
        if piece.parts and (performance := perform(piece, random)).parts and performance.truth.beats_s[-1] > 8:
            made += examples.variants(*studio.record(performance, random), VARIANTS, 0.05, random)
    return made


def rendered_score(path: Path, count: int, random: Random) -> list[np.ndarray]:
    return rendered(partial(scores.passage, scores.read(path)), count, random)


def without_pulse(samples: np.ndarray, random: Random) -> list[np.ndarray]:
    return examples.variants(samples, Truth(np.zeros(0), np.zeros(0), unmusical_s=[(-1, 99)]), VARIANTS, 0.1, random)


def no_music(random: Random) -> list[np.ndarray]:
    samples = studio.unmusical(CLIP_S * RATE_HZ, random)
    return without_pulse(studio.mastered(samples, random) if random.random() < 0.6 else samples, random)


def stray(random: Random) -> list[np.ndarray]:
    return without_pulse(loops.stray_strokes(random), random)


def numbered(kinds: dict[str, list[Callable]], folder: Path) -> Iterator[Job]:
    for kind, makers in kinds.items():
        yield from (Job(folder / kind / f"{number}.npz", make) for number, make in enumerate(makers))


def files_in(copies: Path, repository: sources.Repository, pattern: str) -> list[Path]:
    if paths := sorted(repository.copy_in(copies).glob(pattern)):
        return paths
    raise SystemExit(f"{repository.copy_in(copies)} has no {pattern}. Remove it, and it will be cloned again.")


def drummers_in(copies: Path) -> list[Path]:
    """Performances in 4/4, of more than a few bars."""
    paths = files_in(copies, sources.DRUMMERS, "groove/*/*/*_beat_4-4.mid")
    return [path for path in paths if path.stat().st_size > 1500]


def rendering_jobs(copies: Path, folder: Path) -> Iterator[Job]:
    found, drummers = partial(files_in, copies), drummers_in(copies)
    kinds = {
        "band": [partial(rendered, partial(band.compose, band.STYLES, drummers), 1)] * BAND_PIECES,
        "styles": [
            partial(rendered, partial(accompaniments.accompaniment, style), PIECES_PER_STYLE)
            for style in accompaniments.styles()
        ],
        "lieder": [partial(rendered_score, path, 1) for path in found(sources.LIEDER, "scores/**/*.mxl")],
        "quartets": [
            partial(rendered_score, path, PASSAGES_PER_QUARTET) for path in found(sources.QUARTETS, "scores/**/*.mxl")
        ],
        "pop": [
            partial(rendered, partial(sequences.pop_song, path.parent, drummers), 1)
            for path in found(sources.POP, "POP909/*/beat_midi.txt")[::2]
        ],
        "freedoom": [
            partial(rendered, partial(sequences.band_song, path), PASSAGES_PER_BAND_SONG)
            for path in found(sources.FREEDOOM, "musics/*.mid")
        ],
        "unmusical": [no_music] * UNMUSICAL_CLIPS,
    }
    return numbered(kinds, folder)


def looped(random: Random) -> list[np.ndarray]:
    return examples.variants(*loops.record(random), VARIANTS, 0.05, random)


def later_jobs(copies: Path, folder: Path) -> Iterator[Job]:
    """Of the renderings that join the others together with the recordings."""
    scored = set(GROOVES.read_text().split())
    kinds = {
        "loops": [looped] * LOOPS,
        "stray": [stray] * STRAY_CLIPS,
        "rare": [partial(rendered, partial(band.compose, band.RARE_STYLES, []), 1)] * RARE_PIECES,
        "drummers": [
            partial(rendered, partial(sequences.drummer_alone, path), PASSAGES_PER_DRUMMER)
            for path in drummers_in(copies)
            if "-".join([*path.parts[-3:-1], path.name.split("_")[0]]) not in scored
        ],
    }
    return numbered(kinds, folder)


def clips(jobs: list[Job]) -> list[list[np.ndarray]]:
    """The variants of each that has been rendered."""
    files = (examples.load(job.path) for job in jobs)
    return [each[first : first + VARIANTS] for each in files for first in range(0, len(each), VARIANTS)]


def make_missing(jobs: list[Job]) -> None:
    missing = [job for job in jobs if not job.path.exists()]
    with Pool() as pool:
        for done, _ in enumerate(pool.imap_unordered(Job.run, missing, 4), 1):
            if done % 200 == 0:
                print(f"Made {done} of {len(missing)} files of examples.", flush=True)
