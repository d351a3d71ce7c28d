"""The network: dilated convolutions with a skip around each. src/analysis/pulse/network.rs runs what this writes."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from inputs import INPUTS
from targets import BAR_LENGTHS, TEMPI, Target

CHANNELS = 64
HIDDEN = 48
DILATIONS = (1, 2, 4, 8, 16, 32, 64, 1, 3, 9, 27, 54)
TAPS = 5
FIRST_TAPS = 3
# The outputs begin with one for each target before the bar.
BARS = slice(Target.BAR, Target.BAR + len(BAR_LENGTHS))
TEMPO = slice(BARS.stop, BARS.stop + TEMPI)
KEPT_OUTPUTS = TEMPO.stop
STRONG_BEAT = KEPT_OUTPUTS
PHASE = slice(STRONG_BEAT + 1, STRONG_BEAT + 3)
OUTPUTS = 64


def along_time(inputs: int, outputs: int, taps: int, dilation: int = 1, bias: bool = True) -> nn.Conv2d:
    """PyTorch is much quicker with pictures of one row, channels last, than with Conv1d."""
    return nn.Conv2d(inputs, outputs, (1, taps), padding=(0, taps // 2 * dilation), dilation=(1, dilation), bias=bias)


class Block(nn.Module):
    def __init__(self, dilation: int):
        super().__init__()
        self.wide, self.norm = along_time(CHANNELS, HIDDEN, TAPS, dilation, bias=False), nn.BatchNorm2d(HIDDEN)
        self.narrow = along_time(HIDDEN, CHANNELS, 1)

    def forward(self, stream: Tensor, dropout: float) -> Tensor:
        hidden = functional.relu(self.norm(self.wide(stream)), inplace=True)
        return stream + self.narrow(functional.dropout2d(hidden, dropout, self.training))


class Network(nn.Module):
    def __init__(self):
        super().__init__()
        self.first, self.last = along_time(INPUTS, CHANNELS, FIRST_TAPS), along_time(CHANNELS, OUTPUTS, 1)
        self.blocks = nn.ModuleList(Block(dilation) for dilation in DILATIONS)
        self.to(memory_format=torch.channels_last)

    def forward(self, heard: Tensor, dropout: float = 0) -> Tensor:
        """From (clips, steps, INPUTS) to (clips, steps, OUTPUTS)."""
        stream = self.first(heard.transpose(1, 2)[:, :, None])
        for block in self.blocks:
            stream = block(stream, dropout)
        return self.last(stream)[:, :, 0].transpose(1, 2)

    @torch.no_grad()
    def to_bytes(self) -> bytes:
        """Half-precision numbers, layer by layer: (outputs, taps, inputs) of weights and then the biases."""
        layers = [(self.first.weight, self.first.bias)]
        for block in self.blocks:
            scale = block.norm.weight / (block.norm.running_var + block.norm.eps).sqrt()
            layers.append(
                (block.wide.weight * scale[:, None, None, None], block.norm.bias - scale * block.norm.running_mean)
            )
            layers.append((block.narrow.weight, block.narrow.bias))
        layers.append((self.last.weight, self.last.bias))
        values = [part.flatten() for weights, biases in layers for part in (weights[:, :, 0].transpose(1, 2), biases)]
        return torch.cat(values).numpy().astype("<f2").tobytes()


def loss(said: Tensor, wanted: Tensor) -> Tensor:
    """Both are (steps, columns), and `wanted` has those of Target."""
    is_known, wanted = (~wanted.isnan()).float(), wanted.nan_to_num()

    def mean(losses: Tensor, target: Target) -> Tensor:
        return (losses * is_known[:, target]).mean()

    def yes_or_no(logits: Tensor, target: Target, yes_weight: float = 1) -> Tensor:
        weight = torch.tensor(yes_weight)
        return mean(
            functional.binary_cross_entropy_with_logits(logits, wanted[:, target], reduction="none", pos_weight=weight),
            target,
        )

    def log_chances(logits: Tensor, places: Tensor) -> Tensor:
        return logits.log_softmax(1).gather(1, places)

    beat, downbeat, pulse, swung, compound, looseness, bars, tempi, strong_beat, phase, _ = said.split(
        [1] * Target.BAR + [len(BAR_LENGTHS), TEMPI, 1, 2, OUTPUTS - PHASE.stop], 1
    )
    tempo, angle = wanted[:, Target.TEMPO, None], 2 * np.pi * wanted[:, Target.PHASE]
    nearby = (tempo.round() + torch.arange(-1, 2)).clamp(0, TEMPI - 1)
    tempo_losses = -(log_chances(tempi, nearby.long()) * (-2 * (nearby - tempo) ** 2).softmax(1)).sum(1)
    return (
        yes_or_no(beat[:, 0], Target.BEAT, 1.5)
        + yes_or_no(downbeat[:, 0], Target.DOWNBEAT, 3.0)
        + 0.3 * yes_or_no(strong_beat[:, 0], Target.STRONG_BEAT, 2.0)
        + 0.1 * yes_or_no(pulse[:, 0], Target.PULSE)
        + 0.2 * yes_or_no(swung[:, 0], Target.SWUNG)
        + 0.2 * yes_or_no(compound[:, 0], Target.COMPOUND)
        + 0.02 * mean((looseness[:, 0] - wanted[:, Target.LOOSENESS]) ** 2, Target.LOOSENESS)
        + 0.08 * mean(-log_chances(bars, wanted[:, Target.BAR, None].long())[:, 0], Target.BAR)
        + 0.08 * mean(tempo_losses, Target.TEMPO)
        + 0.05 * mean(((phase - torch.stack([angle.cos(), angle.sin()], 1)) ** 2).sum(1), Target.PHASE)
    )
