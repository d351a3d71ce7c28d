"""Muon (Jordan et al. 2024): momentum whose every direction is made equally long. It learns faster than Adam."""

import torch
from torch import Tensor

MOMENTUM = 0.95
DECAY = 0.03
# Of the polynomial that drives singular values towards one.
ODD_TERMS = (3.4445, -4.775, 2.0315)
ITERATIONS = 5


def orthogonalised(matrices: Tensor) -> Tensor:
    matrices = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-7)
    for _ in range(ITERATIONS):
        squares = matrices @ matrices.mT
        matrices = ODD_TERMS[0] * matrices + (ODD_TERMS[1] * squares + ODD_TERMS[2] * squares @ squares) @ matrices
    return matrices


class Muon(torch.optim.Optimizer):
    """The weights of a group have one shape, and are stepped together. PyTorch's own takes no convolutions."""

    def __init__(self, groups: list[list[Tensor]]):
        super().__init__([dict(params=group) for group in groups], dict(lr=0.0))

    @torch.no_grad()
    def step(self) -> None:
        for group in self.param_groups:
            weights, state = group["params"], self.state[group["params"][0]]
            slopes = torch.stack([each.grad.flatten(1) for each in weights])
            state["momentum"] = MOMENTUM * state.get("momentum", 0) + slopes
            for each, step in zip(weights, orthogonalised(slopes + MOMENTUM * state["momentum"])):
                each.mul_(1 - group["lr"] * DECAY).sub_(step.reshape(each.shape), alpha=group["lr"])
