#!/usr/bin/env python3
"""What each part of our ranking adds: mean average precision with that part left out. Needs NumPy.

usage: ablation.py TACTUS feel|sound SET_FOLDER...
Each folder has a labels.tsv with `path`, `class` and `group`. The ranking is put together again from what
`tactus features` writes, so the first row should be within a few tenths of `tactus eval`.
"""
import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

FINE, COARSE = ["onsets", "flux"], ["loudness", "accents", "notes", "harmony"]
RHYTHM_WEIGHTS = {"accent_scales": 0.15, "metre_scales": 0.1}
SOUND_WEIGHTS = {"timbre": 0.68, "timbre_motion": 0.08, "attacks": 0.1, "ensemble": 0.14}
SHIFTS = range(-9, 10)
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


def similarity(parts: Arrays, without: str) -> np.ndarray:
    def layers(keys: list[str], shift: int) -> np.ndarray:
        rows = [0, 4, 8] if without == "cross-correlations" else slice(None)
        kept = (parts[key] for key in keys if key != without)
        return sum(shifted_products(layer[:, rows] if layer.shape[1] == 9 else layer, shift) for layer in kept)

    def vectors(weights: dict[str, float]) -> np.ndarray:
        return sum(weight * cosines(parts[key]) for key, weight in weights.items() if key != without)

    shifts = [0] if without == "shift" else SHIFTS
    pattern = np.max([layers(FINE, s) + (layers(COARSE, s // 2) + layers(COARSE, -(-s // 2))) / 2 for s in shifts], 0)
    rhythm = 0 if without == "rhythm" else pattern + vectors(RHYTHM_WEIGHTS)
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
    return json.loads(subprocess.check_output([TACTUS, "features", path, "--method", "feel"]))


rhythm_parts = ["shift", "cross-correlations", *FINE, *COARSE, *RHYTHM_WEIGHTS]
omissions = ["nothing", "standardising", *(["rhythm", *SOUND_WEIGHTS] if SOUND_SHARE else rhythm_parts)]
columns = []
for folder in map(Path, sys.argv[3:]):
    rows = list(csv.DictReader((folder / "labels.tsv").open(), delimiter="\t"))
    tracks = list(ThreadPoolExecutor().map(features, (folder / row["path"] for row in rows)))
    parts = {key: np.array([track[key] for track in tracks]) for key in [*FINE, *COARSE, *RHYTHM_WEIGHTS, *SOUND_WEIGHTS]}
    columns.append([mean_average_precision(similarity(parts, without), rows) for without in omissions])
for without, figures in zip(omissions, zip(*columns)):
    print(f"{without:20}", *(f"{figure:6.1f}" for figure in figures))
