#!/usr/bin/env python3
"""Prints the figures of beats in docs/evaluation.md. Each recording is heard by a network that was not trained on it.

usage: cross_validate.py TACTUS FOLDER
FOLDER gets the recordings. A fold's weights take the place of the usual ones in a copy of the program.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

PROJECT = Path(__file__).resolve().parent.parent
sys.path.append(str(PROJECT / "benches"))

import labelled
import sources
from evaluate import f_measure, percent, print_table
from labelled import Recording

TOLERANCE_S = 0.07
LEAST_SWING = 1.4
SETS_FOR_CONFIDENCE = ("gtzan100", "bluesjazz", "performances")


@dataclass
class Result:
    truth: Recording
    # Of `tactus beats --json`.
    report: dict

    def f_measure(self, only_downbeats: bool = False) -> float | None:
        true_s = [beat.time_s for beat in self.truth.beats if beat.position == 1 or not only_downbeats]
        found_s = [beat["time_s"] for beat in self.report["beats"] if beat["position"] == 1 or not only_downbeats]
        return f_measure(true_s, found_s, TOLERANCE_S) if true_s else None

    def has_tempo(self, *factors: float) -> bool | None:
        return self.truth.bpm and any(
            abs((self.report["bpm"] or 0) / self.truth.bpm / each - 1) <= 0.04 for each in factors
        )

    @property
    def metre(self) -> str | None:
        return self.report["metre"] and ("triple" if self.report["metre"][0] in "39" else "duple")

    @property
    def division(self) -> str:
        is_swung = (self.report["swing"] or 1) >= LEAST_SWING or self.report["metre"] in ("6/8", "9/8", "12/8")
        return "swung" if is_swung else "straight"


def with_weights(tactus: Path, weights: Path, copy: Path) -> Path:
    program, usual = tactus.read_bytes(), (PROJECT / "assets/beats.f16").read_bytes()
    if usual not in program:
        sys.exit(f"{tactus} was built with other weights than those in assets.")
    shutil.copy(tactus, copy).write_bytes(program.replace(usual, weights.read_bytes()))
    return copy


def heard(tactus: Path, recording: Recording, scratch: Path) -> Result:
    """Without its tags, since one of those may name the tempo."""
    bare = scratch / "bare.wav"
    subprocess.run(["ffmpeg", "-v", "fatal", "-y", "-i", recording.path, "-map_metadata", "-1", bare], check=True)
    command = [tactus, "--library", scratch / "library.db", "beats", bare, "--json"]
    return Result(recording, json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


def average(*columns: list[float | None]) -> str:
    known = [[value for value in column if value is not None] for column in columns]
    return " / ".join(percent(mean(column)) for column in known if column)


def balanced(results: list[Result], key: str) -> str:
    classes = sorted({getattr(each.truth, key) for each in results} - {""})
    return average(
        [mean(getattr(each, key) == name for each in results if getattr(each.truth, key) == name) for name in classes]
    )


def row(results: list[Result]) -> list[str]:
    return [
        average([each.f_measure() for each in results], [each.f_measure(only_downbeats=True) for each in results]),
        average([each.has_tempo(1) for each in results], [each.has_tempo(1, 2, 3, 1 / 2, 1 / 3) for each in results]),
        balanced(results, "metre"),
        balanced(results, "division"),
    ]


def main(tactus: Path, folder: Path, scratch: Path) -> None:
    sets = sources.annotated(folder / "sources")
    folds = labelled.folds(sets)
    programs = [
        with_weights(tactus, PROJECT / f"training/folds/{fold}.f16", scratch / str(fold))
        for fold in range(labelled.FOLDS)
    ]
    results = {name: [heard(programs[folds[each.origin]], each, scratch) for each in sets[name]] for name in sets}
    performances = labelled.performances(sources.PERFORMANCES.copy_in(folder / "sources"), scratch)
    results["performances"] = [heard(tactus, each, scratch) for each in performances]
    header = ["Set", "Beat / downbeat F", "Tempo, Acc1 / Acc2", "Duple or triple", "Straight or swung"]
    print_table("Beats and bars", header, [[name, *row(each)] for name, each in results.items()])

    ranked = sorted(
        (each for name in SETS_FOR_CONFIDENCE for each in results[name]), key=lambda each: each.report["confidence"]
    )
    halves = [ranked[len(ranked) // 2 :], ranked[: len(ranked) // 2]]
    print_table(
        "Beat F by confidence",
        ["Surer half", "Other half"],
        [[average([each.f_measure() for each in half]) for half in halves]],
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made:
        main(Path(sys.argv[1]), Path(sys.argv[2]), Path(made)) if len(sys.argv) == 3 else sys.exit(__doc__)
