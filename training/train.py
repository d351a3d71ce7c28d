#!/usr/bin/env python3
"""Renders the material, trains the beat network and writes its weights. Run it again to carry on after a stop.

usage: train.py FOLDER
FOLDER gets the sources, the examples and the state of each run. training/folds gets a network for each fold of the
recordings, which has not heard that fold, so that the figures can be measured again without training.
"""

import copy
import os
import sys
from pathlib import Path

# Each process keeps to one thread, so that nothing depends on how many there are.
os.environ["OMP_NUM_THREADS"] = os.environ["MKL_NUM_THREADS"] = "1"
PROJECT = Path(__file__).resolve().parent.parent
sys.path.append(str(PROJECT / "benches"))

import torch

import examples
import labelled
import material
import recordings
import reference
import sources
from fitting import Material, Plan, fit
from network import Network

ON_RENDERINGS = Plan(steps=18_000, highest_rate=0.008, dropout=0, real_crops=0)
ON_BOTH = Plan(steps=2500, highest_rate=0.002, dropout=0.1, real_crops=3)
SETTLING = Plan(steps=150, highest_rate=0.0006, dropout=0, real_crops=3)


def tuned(state_path: Path, base: Network, rendered: Material, real: Material) -> Network:
    """So few recordings pull it too far their way, so it goes halfway back to the base (Wortsman et al. 2022)."""
    network = fit(state_path.with_suffix(".pt"), copy.deepcopy(base), rendered, real, ON_BOTH)
    before, after = base.state_dict(), network.state_dict()
    network.load_state_dict({name: (before[name] + after[name]) / 2 for name in before})
    return fit(state_path.with_suffix(".settled.pt"), network, rendered, real, SETTLING)


def main(folder: Path) -> None:
    sets = sources.annotated(folder / "sources")
    rendering = list(material.rendering_jobs(folder / "sources", folder / "rendered"))
    varying = recordings.jobs(sets, folder / "real")
    later = list(material.later_jobs(folder / "sources", folder / "rendered"))
    material.make_missing(rendering + later + varying)
    rendered, real = material.clips(rendering), [examples.load(job.path) for job in varying]

    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    base = fit(folder / "rendered.pt", Network(), rendered, [], ON_RENDERINGS)
    rendered += material.clips(later)
    fold_of = labelled.folds(sets)
    folds = [fold_of[each.origin] for listed in sets.values() for each in listed]
    for fold in range(labelled.FOLDS):
        others = [variants for variants, own in zip(real, folds) if own != fold]
        network = tuned(folder / f"fold-{fold}", base, rendered, others)
        (PROJECT / f"training/folds/{fold}.f16").write_bytes(network.to_bytes())
    network = tuned(folder / "final", base, rendered, real)
    (PROJECT / "assets/beats.f16").write_bytes(network.to_bytes())
    reference.write(network, PROJECT / "tests/fixtures/beat-network.json")
    print("The weights are written. If they have changed, raise the versions that the tests then name.")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
