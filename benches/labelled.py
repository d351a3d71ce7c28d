"""The labelled sets of docs/evaluation.md, read from copies of their public repositories."""

import array
import csv
import re
import statistics
import subprocess
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

SWING_DANCES = {"jive", "jitterbug", "east coast swing"}
# Nearer to an end than this, a section's start is no boundary.
MARGIN_S = 5
FOLDS = 4
# The first clip of each run of GTZAN that is by one artist, after Sturm 2013. Other clips are by several, or unknown.
ARTIST_RUNS = {"blues": [0, 12, 29, 40, 50, 61, 73, 85, 98], "jazz": [0, 11, 25, 47, 73, 79]}
PIANOS = ["/usr/share/sounds/sf2/FluidR3_GM.sf2", "/usr/share/sounds/sf2/TimGM6mb.sf2"]


@dataclass
class Beat:
    time_s: float
    # From one, or zero where bars are not marked.
    position: int


@dataclass
class Recording:
    path: Path
    kind: str = ""
    artist: str = ""
    bpm: float | None = None
    metre: str = ""
    division: str = ""
    beats: list[Beat] = field(default_factory=list)
    # Recordings of one origin may be by one artist, so a network is never trained on some and tested on others.
    origin: str = ""
    boundaries_s: list[float] = field(default_factory=list)


def listed(name: str) -> list[str]:
    lines = (Path(__file__).parent / "sets" / name).read_text("utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]


def read_beats(path: Path) -> list[Beat]:
    marks = [line.split() for line in path.read_text().splitlines() if line.strip()]
    return [Beat(float(mark[0]), int(mark[1].split(".")[-1]) if mark[1:] else 0) for mark in marks]


def with_beats(path: Path, beats: list[Beat], **labels: str) -> Recording:
    """The tempo is that of the median beat, and the metre follows from the length of the bars."""
    bpm = 60 / statistics.median(later.time_s - earlier.time_s for earlier, later in zip(beats, beats[1:]))
    bar = max(beat.position for beat in beats)
    return Recording(path, bpm=bpm, metre={2: "duple", 3: "triple", 4: "duple"}.get(bar, ""), beats=beats, **labels)


def dances(repository: Path) -> list[Recording]:
    def recording(path: Path) -> Recording:
        dance, artist = path.parent.name.split(",")[0], re.split(", | - ", path.name)[0]
        metre = "triple" if "waltz" in dance else "duple"
        return Recording(path, "swing" if dance in SWING_DANCES else dance, artist, metre=metre)

    return [recording(repository / "public/audio" / name) for name in listed("dances.txt")]


def gtzan_clip(path: Path, name: str, annotations: Path) -> Recording:
    genre, number = name.split(".")
    beats = read_beats(annotations / f"gtzan/annotations/beats/gtzan_{genre}_{number}.beats")
    run = max(first for first in ARTIST_RUNS.get(genre, [0]) if first <= int(number))
    division = "swung" if name in listed("gtzan-swung.txt") else "straight"
    return with_beats(path, beats, division=division, origin=f"{genre} {run}")


def genres10(repository: Path) -> list[Recording]:
    """gtzan100 by its genres."""
    return [Recording(path, path.parent.name) for path in sorted(repository.glob("genres/*/*.wav"))]


def gtzan100(repository: Path, annotations: Path) -> list[Recording]:
    return [gtzan_clip(each.path, each.path.stem, annotations) for each in genres10(repository)]


def bluesjazz(repository: Path, annotations: Path) -> list[Recording]:
    def path(name: str) -> Path:
        return repository / f"data/genres/{name.split('.')[0]}/converted/{name}.au.wav"

    return [gtzan_clip(path(name), name, annotations) for name in listed("bluesjazz.txt")]


def audible_s(path: Path) -> tuple[float, float]:
    command = ["ffmpeg", "-v", "fatal", "-i", path, "-ac", "1", "-ar", "2000", "-f", "f32le", "-"]
    samples = array.array("f", subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    loud = [place for place, sample in enumerate(samples) if abs(sample) > 0.02]
    return loud[0] / 2000, loud[-1] / 2000


def steady(repository: Path) -> list[Recording]:
    """The list has the tempo and the first downbeat of each song's StepMania chart."""

    def recording(row: dict[str, str]) -> Recording:
        path, beat_s = repository / row["path"], 60 / float(row["bpm"])
        start_s, end_s = audible_s(path)
        beats = [
            Beat(float(row["downbeat_s"]) + count * beat_s, count % 4 + 1) for count in range(-4, int(end_s / beat_s))
        ]
        heard = [beat for beat in beats if max(start_s - 0.05, 0) <= beat.time_s <= end_s]
        return with_beats(path, heard, origin=row["artist"].split(" feat")[0])

    return [recording(row) for row in table(Path(__file__).parent / "sets/steady.tsv")]


def performances(repository: Path, scratch: Path, listing: str = "performances.txt") -> list[Recording]:
    """ASAP's pianists, played by FluidSynth into the scratch folder."""

    def recording(number: int, midi: Path) -> Recording:
        path, beats = scratch / f"{Path(listing).stem} {number}.flac", []
        options = ["-niq", "-C0", "-g", "0.6", "-r", "22050", "-F", path]
        subprocess.run(["fluidsynth", *options, PIANOS[number % 2], midi], capture_output=True, check=True)
        for line in midi.with_name(f"{midi.stem}_annotations.txt").read_text().splitlines():
            time_s, _, label = line.split("\t")
            beats.append(Beat(float(time_s), 1 if label.startswith("db") else beats[-1].position + 1 if beats else 2))
        return Recording(path, beats=beats)

    return [recording(number, repository / name) for number, name in enumerate(listed(listing))]


def genres3(repository: Path) -> list[Recording]:
    paths = sorted(repository.glob("data/musical_genres_8k/*/*.wav"))
    return [Recording(path, path.parent.name, path.name.split("-")[0]) for path in paths]


def excerpts(repository: Path) -> list[Recording]:
    def origin(path: Path) -> str:
        """The clips that are numbered within an album share it."""
        return re.sub(r"\d\d\(.*", "", path.stem)

    paths = [repository / "train" / name for name in listed("excerpts.txt")]
    return [with_beats(path, read_beats(path.with_suffix(".beats.gt")), origin=origin(path)) for path in paths]


def boundaries_s(chart: str) -> list[float]:
    """A chart counts in ticks, with its tempi in thousandths. The halves of a section, such as 1a and 1b, are one."""
    ticks_per_beat, offset_s = (float(re.search(rf"{key} = (\S+)", chart)[1]) for key in ("Resolution", "Offset"))
    tempi = [(int(tick), int(tempo) / 1000) for tick, tempo in re.findall(r"(\d+) = B (\d+)", chart)]

    def time_s(tick: int) -> float:
        spans = zip(tempi, [start for start, _ in tempi[1:]] + [tick])
        return offset_s + sum(max(min(end, tick) - start, 0) * 60 / bpm for (start, bpm), end in spans) / ticks_per_beat

    marks = re.findall(r'(\d+) = E "section (.*)"', chart)
    names = [re.sub(r"((?<=\d)|[ _])[a-z]$", "", name.lower()) for _, name in marks]
    times_s = [time_s(int(tick)) for (tick, _), name, last in zip(marks, names, [None, *names]) if name != last]
    return [time for time in times_s if time > MARGIN_S]


def songs(repository: Path) -> list[Recording]:
    paths = [repository / name for name in listed("songs.txt")]
    return [
        Recording(path, boundaries_s=boundaries_s(path.with_name("notes.chart").read_text("utf-8"))) for path in paths
    ]


def folds(sets: dict[str, list[Recording]]) -> dict[str, int]:
    """The fold of each origin. The largest are placed first, each where its own set has least."""
    sizes = Counter(each.origin for recordings in sets.values() for each in recordings)
    homes = {each.origin: name for name in sorted(sets) for each in sets[name]}
    placed, filled = {}, Counter()
    for origin in sorted(sizes, key=lambda origin: (-sizes[origin], origin)):
        placed[origin] = min(range(FOLDS), key=lambda fold: filled[homes[origin], fold])
        filled[homes[origin], placed[origin]] += sizes[origin]
    return placed


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t"))


def prepared(folder: Path) -> list[Recording]:
    """Any folder with a labels.tsv of `path`, `class` and `group`."""
    return [Recording(folder / row["path"], row["class"], row.get("group", "")) for row in table(folder / "labels.tsv")]
