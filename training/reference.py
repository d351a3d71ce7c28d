"""What the trained network says of one signal, to which a test holds the program's own."""

import json
from pathlib import Path

import numpy as np
import torch

from inputs import RATE_HZ, Spectra, inputs
from network import KEPT_OUTPUTS, Network

SECONDS = 9
STROKE_SAMPLES = 5400
# Prime, so that it meets every part of a beat.
STEPS_APART = 13


def signal() -> np.ndarray:
    """Falling sweeps and notes that die away. src/analysis/pulse/tests/network.rs makes the same."""
    stroke, place = np.divmod(np.arange(SECONDS * RATE_HZ), STROKE_SAMPLES)
    time_s, hz = place / RATE_HZ, 110 * 2 ** (stroke * 7 % 31 / 12)
    sweep = np.sin(1200 * np.exp(-50 * time_s)) * np.exp(-20 * time_s) * (stroke % 2 == 0)
    return (0.4 * sweep + 0.2 * np.sin(2 * np.pi * hz * time_s) * np.exp(-6 * time_s)).astype(np.float32)


@torch.no_grad()
def write(network: Network, path: Path) -> None:
    said = network(torch.from_numpy(inputs(Spectra.of(signal())).T.astype(np.float32))[None])[0]
    rows = said[::STEPS_APART, :KEPT_OUTPUTS].double().numpy().round(2).tolist()
    path.write_text("[\n" + ",\n".join(json.dumps(row, separators=(",", ":")) for row in rows) + "\n]\n")
