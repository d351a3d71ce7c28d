#!/usr/bin/env python3
"""Prints Tactus's rows of the tables in docs/evaluation.md, which says where to get each set."""

import argparse
import csv
import json
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import labelled
from labelled import MARGIN_S, Recording


LABEL_DRAWS = 5
MOST_ASKED = 8


def percent(share: float) -> str:
    return f"{100 * share:.1f}"


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    if rows:
        print(f"\n## {title}\n")
        for cells in [header, ["---"] * len(header), *rows]:
            print("|", " | ".join(cells), "|")


class Library:
    """One set alone, since a library's other music moves its distances."""

    def __init__(self, tactus: str, folder: Path, recordings: list[Recording]):
        self.tactus, self.folder, self.recordings = tactus, folder, recordings
        self.files = [folder / "music" / f"{number}{each.path.suffix}" for number, each in enumerate(recordings)]
        (folder / "music").mkdir(parents=True)
        for recording, file in zip(recordings, self.files):
            shutil.copyfile(recording.path, file)
        methods = json.loads(self.run("methods", "--json")) if any(each.kind for each in recordings) else []
        self.run("index", folder / "music", *(f"--with={method['name']}" for method in methods))

    def run(self, *arguments: object) -> str:
        command = [self.tactus, "--library", self.folder / "library.db", *arguments]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
        return done.stdout if done.returncode == 0 else sys.exit(done.stderr)

    def evaluation(self) -> dict:
        with (self.folder / "labels.tsv").open("w", encoding="utf-8", newline="") as file:
            rows = csv.writer(file, delimiter="\t")
            rows.writerow(["path", "class", "group", "metre"])
            for path, each in zip(self.files, self.recordings):
                rows.writerow([path, each.kind, each.artist, each.metre])
        return json.loads(self.run("eval", self.folder / "labels.tsv", "--json"))

    def boundaries_s(self, file: Path) -> list[float]:
        labels = self.folder / "sections.txt"
        self.run("plot", file, "--view", "novelty", "--out", labels)
        spans_s = [[float(time) for time in line.split("\t")[:2]] for line in labels.read_text().splitlines()]
        return [start_s for start_s, _ in spans_s if MARGIN_S < start_s < spans_s[-1][1] - MARGIN_S]

    def finds(self, kind: str, *query: str) -> bool:
        wanted = {file.name for file, each in zip(self.files, self.recordings) if each.kind == kind}
        nearest = json.loads(self.run("similar", *query, "--all", "-n", "10", "--json"))
        return any(Path(neighbour["path"]).name in wanted for neighbour in nearest)


def f_measure(true_s: list[float], found_s: list[float], tolerance_s: float) -> float:
    """Both are in order, and each is matched at most once."""
    hits = true_place = found_place = 0
    while true_place < len(true_s) and found_place < len(found_s):
        lateness_s = found_s[found_place] - true_s[true_place]
        hits += abs(lateness_s) <= tolerance_s
        true_place += lateness_s >= -tolerance_s
        found_place += lateness_s <= tolerance_s
    return 2 * hits / (len(true_s) + len(found_s))


def print_reports(reports: dict[str, dict]) -> None:
    ranked = {name: report["methods"] for name, report in reports.items() if report["methods"]}

    def cell(method: dict) -> str:
        figures = method["with_artist_filter"]
        return f"{percent(figures['mean_average_precision'])} ({percent(figures['nearest_neighbour_accuracy'])})"

    rows = [[f"`{each[0]['method']}`", *map(cell, each)] for each in zip(*ranked.values())]
    print_table("Mean average precision (nearest-neighbour accuracy)", ["Method", *ranked], rows)
    metres = {name: report["metre"] for name, report in reports.items() if report.get("metre")}
    rows = [[name, percent(metre["accuracy"]), percent(metre["balanced"])] for name, metre in metres.items()]
    print_table("Metre", ["Set", "Accuracy", "Balanced"], rows)
    rows = [
        [
            name,
            percent(max((hub["share_of_lists"] for hub in hubs["hubs"]), default=0)),
            percent(hubs["never_retrieved_share"]),
        ]
        for name, methods in ranked.items()
        for hubs in [methods[0]["hubness"]]
    ]
    print_table("Hubs under `blend`", ["Set", "Most top-five lists of one track", "Tracks in none"], rows)


def print_form(library: Library) -> None:
    pairs = [(each.boundaries_s, library.boundaries_s(file)) for each, file in zip(library.recordings, library.files)]
    rows = [
        [f"{within} s", percent(statistics.mean(f_measure(*pair, within) for pair in pairs))] for within in (0.5, 3)
    ]
    print_table("Form", ["Boundaries within", "F"], rows)


def print_rhythms(library: Library, bars: list[dict[str, str]]) -> None:
    def share(has_tempo: bool) -> str:
        queries = ((bar["class"], "--pattern", bar["pattern"], *["--bpm", bar["bpm"]] * has_tempo) for bar in bars)
        return percent(statistics.mean(library.finds(*query) for query in queries))

    print_table(
        "Typed bars that find their class among ten", ["With the tempo", "Without"], [[share(True), share(False)]]
    )


def label_figures(library: Library, name: str, members: list[str], examples: list[str]) -> list[float]:
    """Average precision from two examples, and the share that is right of the first few without answers and with."""

    def suggested(*answer: str) -> list[str]:
        rows = library.run("labels", name, *answer, "--suggest", "-n", str(len(library.files)), "--json")
        return [row["path"] for row in json.loads(rows)]

    first = suggested("--add", *examples)
    ranks = [rank for rank, path in enumerate(first, 1) if path in members]
    count, asked, rest = min(len(members) - len(examples), MOST_ASKED), [], first
    for _ in range(count):
        asked.append(rest[0] in members)
        rest = suggested("--add" if asked[-1] else "--refuse", rest[0])
    precision = statistics.mean(found / rank for found, rank in enumerate(ranks, 1))
    return [precision, sum(rank <= count for rank in ranks) / count, statistics.mean(asked)]


def print_labels(libraries: dict[str, Library]) -> None:
    rows = []
    for name, library in libraries.items():
        classes: dict[str, list[str]] = {}
        for file, each in zip(library.files, library.recordings):
            classes.setdefault(each.kind, []).append(str(file.resolve()))
        draws = random.Random(0)
        figures = [
            label_figures(library, f"{kind} {draw}", members, draws.sample(members, 2))
            for kind, members in classes.items()
            for draw in range(LABEL_DRAWS if kind and len(members) > 2 else 0)
        ]
        rows += [[name, *(percent(statistics.mean(column)) for column in zip(*figures))]] if figures else []
    print_table("Labels", ["Set", "From two examples", "Right unanswered", "Right when each is answered"], rows)


def read_sets(options: argparse.Namespace) -> dict[str, list[Recording]]:
    sets = {folder.name: labelled.prepared(folder) for folder in options.labelled}
    for name, read, folder in [
        ("dances", labelled.dances, options.dances),
        ("gtzan100", labelled.genres10, options.gtzan),
        ("genres3", labelled.genres3, options.genres),
        ("songs", labelled.songs, options.songs),
    ]:
        if folder:
            sets[name] = read(folder) or sys.exit(f"{folder} has none of the recordings of {name}.")
    return sets or sys.exit("Name at least one set: see docs/evaluation.md.")


def main() -> None:
    def folder(text: str) -> Path:
        return Path(text).expanduser().resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tactus")
    for name in ("dances", "gtzan", "genres", "songs"):
        parser.add_argument(f"--{name}", type=folder, metavar="REPOSITORY")
    parser.add_argument(
        "--labelled", type=folder, nargs="*", default=[], metavar="FOLDER", help="each with a labels.tsv"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        libraries = {
            name: Library(options.tactus, Path(scratch, name), each) for name, each in read_sets(options).items()
        }
        print_reports({name: library.evaluation() for name, library in libraries.items() if name != "songs"})
        print_labels(libraries)
        if "songs" in libraries:
            print_form(libraries["songs"])
        for bars in (folder / "patterns.tsv" for folder in options.labelled):
            if bars.exists():
                print_rhythms(libraries[bars.parent.name], labelled.table(bars))


if __name__ == "__main__":
    try:
        main()
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing. docs/evaluation.md names the commit of each repository.")
