"""The labelled sets of docs/evaluation.md, read from copies of their public repositories."""

import csv
import re
import statistics
from dataclasses import dataclass, field
from pathlib import Path

SWING_DANCES = {"jive", "jitterbug", "east coast swing"}
# Nearer to an end than this, a section's start is no boundary.
MARGIN_S = 5


@dataclass
class Recording:
    path: Path
    kind: str = ""
    artist: str = ""
    bpm: float | None = None
    metre: str = ""
    division: str = ""
    beats: Path | None = None
    boundaries_s: list[float] = field(default_factory=list)


def listed(name: str) -> list[str]:
    lines = (Path(__file__).parent / "sets" / name).read_text("utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]


def with_beats(path: Path, beats: Path, **labels: str) -> Recording:
    """The tempo is that of the median beat, and the metre follows from the length of the bars."""
    marks = [line.split() for line in beats.read_text().splitlines() if line.strip()]
    times_s = [float(mark[0]) for mark in marks]
    bpm = 60 / statistics.median(later - earlier for earlier, later in zip(times_s, times_s[1:]))
    bar = max((int(mark[1].split(".")[-1]) for mark in marks if mark[1:]), default=0)
    return Recording(path, bpm=bpm, metre={2: "duple", 3: "triple", 4: "duple"}.get(bar, ""), beats=beats, **labels)


def dances(repository: Path) -> list[Recording]:
    def recording(path: Path) -> Recording:
        dance, artist = path.parent.name.split(",")[0], re.split(", | - ", path.name)[0]
        metre = "triple" if "waltz" in dance else "duple"
        return Recording(path, "swing" if dance in SWING_DANCES else dance, artist, metre=metre)

    return [recording(repository / "public/audio" / name) for name in listed("dances.txt")]


def gtzan100(repository: Path, annotations: Path) -> list[Recording]:
    def recording(path: Path) -> Recording:
        beats = annotations / "gtzan/annotations/beats" / f"gtzan_{path.stem.replace('.', '_')}.beats"
        return with_beats(path, beats, kind=path.parent.name, division="swung" if path.name in swung else "straight")

    swung = listed("gtzan-swung.txt")
    return [recording(path) for path in sorted(repository.glob("genres/*/*.wav"))]


def genres3(repository: Path) -> list[Recording]:
    paths = sorted(repository.glob("data/musical_genres_8k/*/*.wav"))
    return [Recording(path, path.parent.name, path.name.split("-")[0]) for path in paths]


def excerpts(repository: Path) -> list[Recording]:
    paths = [repository / "train" / name for name in listed("excerpts.txt")]
    return [with_beats(path, path.with_suffix(".beats.gt")) for path in paths]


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


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t"))


def prepared(folder: Path) -> list[Recording]:
    """Any folder with a labels.tsv of `path`, `class` and `group`."""
    return [Recording(folder / row["path"], row["class"], row.get("group", "")) for row in table(folder / "labels.tsv")]
