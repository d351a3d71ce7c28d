"""One run of training, which saves its state as it goes and carries on from there."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator as Random

from inputs import INPUTS
from muon import Muon
from network import OUTPUTS, Network, loss
from piece import pick
from targets import Target

CROPS = 8
CROP_STEPS = 704
WARMING_STEPS = 200
ADAM_RATE_SHARE = 0.4
STEPS_BETWEEN_SAVES = 500

# Each recording's variants.
type Material = list[list[np.ndarray]]


@dataclass
class Plan:
    steps: int
    highest_rate: float
    dropout: float
    # Of each batch. The others are rendered.
    real_crops: int


def batch(rendered: Material, real: Material, plan: Plan, random: Random) -> torch.Tensor:
    crops = np.zeros((CROPS, CROP_STEPS, INPUTS + len(Target)), np.float16)
    crops[..., INPUTS:] = np.nan
    for number, crop in enumerate(crops):
        example = pick(random, pick(random, real if number < plan.real_crops else rendered))
        # Often at an end, so that it learns what to make of the first beat and the last.
        room = len(example) - CROP_STEPS
        start = int(np.clip(random.uniform(-0.15, 1.1) * room, 0, max(room, 0)))
        crop[: len(example)] = example[start : start + CROP_STEPS]
    gains = np.exp(random.normal(0, 0.15, (CROPS, 1, INPUTS))) * (random.random((CROPS, 1, INPUTS)) > 0.03)
    values = torch.from_numpy(crops).float()
    values[..., :INPUTS] *= torch.from_numpy(gains).float()
    return values


def fit(state_path: Path, network: Network, rendered: Material, real: Material, plan: Plan) -> Network:
    """Each step has a seed of its own, so a run that was stopped ends as it would have."""
    inner = [
        [network.first.weight],
        *([getattr(block, name).weight for block in network.blocks] for name in ("wide", "narrow")),
    ]
    others = [each for each in network.parameters() if each.dim() == 1] + [network.last.weight]
    optimisers, done, losses = [Muon(inner), torch.optim.Adam(others, betas=(0.9, 0.99), fused=True)], 0, []
    if state_path.exists():
        done, weights, states = torch.load(state_path)
        network.load_state_dict(weights)
        for optimiser, state in zip(optimisers, states):
            optimiser.load_state_dict(state)
    network.train()
    for step in range(done, plan.steps):
        rate = plan.highest_rate * min((step + 1) / WARMING_STEPS, 1) * math.cos(math.pi / 2 * step / plan.steps) ** 2
        for optimiser, share in zip(optimisers, (1, ADAM_RATE_SHARE)):
            for group in optimiser.param_groups:
                group["lr"] = share * rate
        torch.manual_seed(step)
        crops = batch(rendered, real, plan, np.random.default_rng([step, len(real)]))
        # Half precision is twice as quick where the processor has it, and very slow elsewhere.
        with torch.autocast("cpu", enabled=torch.cpu._is_avx512_bf16_supported()):
            said = network(crops[..., :INPUTS].contiguous(), plan.dropout)
        error = loss(said.float().reshape(-1, OUTPUTS), crops[..., INPUTS:].reshape(-1, len(Target)))
        network.zero_grad()
        error.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1, foreach=True)
        for optimiser in optimisers:
            optimiser.step()
        losses.append(error.item())
        if (step + 1) % STEPS_BETWEEN_SAVES == 0 or step + 1 == plan.steps:
            states = [optimiser.state_dict() for optimiser in optimisers]
            torch.save((step + 1, network.state_dict(), states), state_path.with_suffix(".part"))
            state_path.with_suffix(".part").rename(state_path)
            print(f"{state_path.stem}: step {step + 1} of {plan.steps}, loss {np.mean(losses):.4f}", flush=True)
            losses.clear()
    return network.eval()
