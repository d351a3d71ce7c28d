#!/usr/bin/env python3
"""Prints the figures of docs/evaluation.md for given downbeats and for annotations that are carried over.

usage: performances.py TACTUS ASAP_REPOSITORY
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

import labelled
from evaluate import Library, f_measure, percent, print_table
from labelled import Beat

TOLERANCE_S = 0.07
SETS = {"performances": "performances.txt", "repeats": "performances-repeats.txt", "unseen": "performances-unseen.txt"}


def give(library: Library, file: Path, beats: list[Beat]) -> None:
    given = library.folder / "given.beats"
    given.write_text("".join(f"{beat.time_s:.3f}\t{beat.position}\n" for beat in beats))
    library.run("annotations", file, "--import", given)


def score(library: Library, file: Path, truth: list[Beat], only_downbeats: bool = False) -> float:
    found = [Beat(each["time_s"], each["position"]) for each in json.loads(library.run("beats", file, "--json"))["beats"]]
    true_s, found_s = ([beat.time_s for beat in each if beat.position == 1 or not only_downbeats] for each in (truth, found))
    return f_measure(true_s, found_s, TOLERANCE_S)


def is_carried(library: Library, source: Path, file: Path) -> bool:
    try:
        library.run("annotations", file, "--from", source)
    except subprocess.CalledProcessError:
        return False
    return True


def row(library: Library) -> list[str]:
    """Each piece has two files in a row."""
    truths = {file: each.beats for file, each in zip(library.files, library.recordings)}
    firsts, seconds = library.files[::2], library.files[1::2]
    alone = mean(score(library, file, truth) for file, truth in truths.items())
    for file, truth in truths.items():
        give(library, file, [beat for beat in truth if beat.position == 1])
    anchored = mean(score(library, file, truth) for file, truth in truths.items())
    for first in firsts:
        give(library, first, truths[first])
    pairs = [(second, is_carried(library, first, second)) for first, second in zip(firsts, seconds)]
    carried = [
        percent(mean(is_done * score(library, file, truths[file], only_downbeats) for file, is_done in pairs))
        for only_downbeats in (False, True)
    ]
    mistaken = sum(is_carried(library, first, other) for first, other in zip(firsts, seconds[1:] + seconds[:1]))
    return [percent(alone), percent(anchored), " / ".join(carried), f"{mistaken} of {len(firsts)}"]


def main(tactus: str, repository: Path, scratch: Path) -> None:
    recordings = {name: labelled.performances(repository, scratch, listing) for name, listing in SETS.items()}
    rows = [[name, *row(Library(tactus, scratch / name, each))] for name, each in recordings.items()]
    header = ["Set", "Beat F alone", "With the downbeats", "Carried over, beat / downbeat F", "Other pieces aligned"]
    print_table("Downbeats given, and beats carried over", header, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made:
        main(sys.argv[1], Path(sys.argv[2]), Path(made)) if len(sys.argv) == 3 else sys.exit(__doc__)
