#!/usr/bin/env python3
"""What each part of our ranking adds: mean average precision with that part left out. Needs NumPy.

usage: ablation.py TACTUS feel|sound SET_FOLDER...
Each folder has a labels.tsv with `path`, `class` and `group`. The ranking is put together again from what
`tactus features` writes, so the first row should be within a point of `tactus eval`.
"""
import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

FINE, COARSE = ["onsets", "flux"], ["loudness", "accents", "notes", "harmony"]
RHYTHM_WEIGHTS = {"accent_scales": 0.15, "metre_scales": 0.05}
CYCLES, CYCLES_WEIGHT, METRE_WEIGHT = ["cycle_of_4", "cycle_of_8", "cycle_of_6"], 0.6, 0.1
SOUND_WEIGHTS = {"timbre": 0.68, "timbre_motion": 0.08, "attacks": 0.1, "ensemble": 0.14}
SHIFTS = range(-22, 23)
TACTUS, SETTING = sys.argv[1:3]
SOUND_SHARE = {"feel": 0.0, "sound": 0.9**2}[SETTING]

Arrays = dict[str, np.ndarray]


def shifted_products(layer: np.ndarray, shift: int) -> np.ndarray:
    if shift < 0:
        return shifted_products(layer, -shift).T
    later, earlier = layer[:, :, shift:], layer[:, :, : layer.shape[2] - shift]
    return later.reshape(len(layer), -1) @ earlier.reshape(len(layer), -1).T


def cosines(vectors: np.ndarray) -> np.ndarray:
    centred = vectors - vectors.mean(0)
    unit = centred / np.linalg.norm(centred, axis=1, keepdims=True)
    return unit @ unit.T


def cycle_products(parts: Arrays) -> np.ndarray:
    def best_turn(own: str, theirs: str, step: int) -> np.ndarray:
        flat = parts[own].reshape(len(parts[own]), -1)
        return np.max([flat @ np.roll(parts[theirs], turn, 2).reshape(flat.shape).T for turn in range(0, 96, step)], 0)

    pairs = [(own, theirs, 12) for own in CYCLES[:2] for theirs in CYCLES[:2]] + [(CYCLES[2], CYCLES[2], 16)]
    has_pulse = parts[CYCLES[0]].any((1, 2))
    return np.where(has_pulse[:, None] & has_pulse, np.max([best_turn(*pair) for pair in pairs], 0), 0.45)


def metre_likeness(parts: Arrays) -> np.ndarray:
    metres, lilts = np.char.replace(parts["metre"], "12/8", "6/8"), np.clip((parts["swing"] - 1.2) / 0.4, 0, 1)
    likeness = (metres[:, None] == metres) * (1 - abs(lilts[:, None] - lilts) / 2)
    return np.where((metres[:, None] == "") | (metres == ""), 0.5, likeness)


def similarity(parts: Arrays, without: str) -> np.ndarray:
    def layers(keys: list[str], shift: int) -> np.ndarray:
        rows = [0, 4, 8] if without == "cross-correlations" else slice(None)
        kept = (parts[key] for key in keys if key != without)
        return sum(shifted_products(layer[:, rows] if layer.shape[1] == 9 else layer, shift) for layer in kept)

    def vectors(weights: dict[str, float]) -> np.ndarray:
        return sum(weight * cosines(parts[key]) for key, weight in weights.items() if key != without)

    shifts = [0] if without == "shift" else SHIFTS
    at_shifts = [layers(FINE, s) + (layers(COARSE, s // 2) + layers(COARSE, -(-s // 2))) / 2 for s in shifts]
    pattern = np.max([cosine - 0.08 * max(abs(s) - 9, 0) / 13 for s, cosine in zip(shifts, at_shifts)], 0)
    bar = CYCLES_WEIGHT * (without != "cycles") * cycle_products(parts) + METRE_WEIGHT * (without != "metre") * metre_likeness(parts)
    rhythm = 0 if without == "rhythm" else pattern + bar + vectors(RHYTHM_WEIGHTS)
    mix = (1 - SOUND_SHARE) * rhythm + SOUND_SHARE * vectors(SOUND_WEIGHTS)
    if without == "standardising":
        return mix
    others = np.where(np.eye(len(mix), dtype=bool), np.nan, mix)
    scores = (mix - np.nanmean(others, 1, keepdims=True)) / np.nanstd(others, 1, keepdims=True)
    return scores + scores.T


def mean_average_precision(scores: np.ndarray, rows: list[dict[str, str]]) -> float:
    classes = np.array([row["class"] for row in rows])
    groups = np.array([row["group"] or row["path"] for row in rows])
    allowed = groups[:, None] != groups
    order = np.argsort(np.where(allowed, -scores, np.inf), 1)
    hits = np.take_along_axis((classes[:, None] == classes) & allowed, order, 1)
    hits = hits[hits.any(1)]
    return 100 * np.mean((hits * hits.cumsum(1) / np.arange(1, len(rows) + 1)).sum(1) / hits.sum(1))


def features(path: Path) -> dict[str, object]:
    commands = [["features", path, "--method", "feel"], ["beats", path, "--json"]]
    arrays, beats = (json.loads(subprocess.check_output([TACTUS, *command])) for command in commands)
    return dict.fromkeys(CYCLES, np.zeros((7, 96))) | arrays | {"metre": beats["metre"] or "", "swing": beats["swing"] or 1}


rhythm_parts = ["shift", "cross-correlations", *FINE, *COARSE, *RHYTHM_WEIGHTS, "cycles", "metre"]
omissions = ["nothing", "standardising", *(["rhythm", *SOUND_WEIGHTS] if SOUND_SHARE else rhythm_parts)]
columns = []
for folder in map(Path, sys.argv[3:]):
    rows = list(csv.DictReader((folder / "labels.tsv").open(), delimiter="\t"))
    tracks = list(ThreadPoolExecutor().map(features, (folder / row["path"] for row in rows)))
    keys = [*FINE, *COARSE, *RHYTHM_WEIGHTS, *SOUND_WEIGHTS, *CYCLES, "metre", "swing"]
    parts = {key: np.array([track[key] for track in tracks]) for key in keys}
    columns.append([mean_average_precision(similarity(parts, without), rows) for without in omissions])
for without, figures in zip(omissions, zip(*columns)):
    print(f"{without:20}", *(f"{figure:6.1f}" for figure in figures))
