"""Trains the denoiser on the files of `flamereel training-set`. docs/architecture.md has the commands."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from network import Network
from renders import Pair, batch, crop, read

SIDE = 80
BATCH = 8
# Of the flames, every so many is never trained on.
HELD_OUT = 20
REPORTS = 10
# How much more it counts to make a picture worse than it was.
HARM = 2.0


class Muon:
    """Keller Jordan's optimiser: momentum, with the singular values of each layer's step made equal."""

    def __init__(self, weights: list[Tensor]) -> None:
        self.weights = weights
        self.momenta = [torch.zeros_like(weight) for weight in weights]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for weight, momentum in zip(self.weights, self.momenta, strict=True):
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 0.05)
            step = weight.grad.lerp(momentum, 0.95).flatten(1)
            step = step / (step.norm() + 1e-12)
            for _ in range(5):
                square = step @ step.T
                step = 3.4445 * step + (2.0315 * square @ square - 4.775 * square) @ step
            weight.mul_(1 - 0.01 * rate).sub_(step.view_as(weight), alpha=rate)


@torch.no_grad()
def score(network: Network, pairs: list[Pair]) -> str:
    """The geometric mean of the plain error over the denoised one, for each of a flame's renders."""
    ratios = [
        (pair.errors(pair.picture[:, :4]) + 0.01) / (pair.errors(network(pair.picture, pair.conditions)) + 0.01)
        for pair in pairs
    ]
    return " ".join(f"{ratio:.3f}" for ratio in torch.cat(ratios).view(-1, 4).log().mean(0).exp())


def train(network: Network, pairs: list[Pair], steps: int, rate: float, report: Callable[[int], None]) -> None:
    random = np.random.default_rng(1)
    muon = Muon([part for part in network.parameters() if part.dim() == 4])
    adam = torch.optim.Adam([part for part in network.parameters() if part.dim() != 4], betas=(0.9, 0.99))
    # Each render's error counts relative to its usual one, so that the sum is that of their logarithms.
    usual = torch.cat([0.5 * pair.errors(pair.picture[:, :4]) for pair in pairs])
    chances = np.array([pair.picture.numel() for pair in pairs]) ** 0.5
    for step in range(steps):
        chosen = random.choice(len(pairs), BATCH, replace=False, p=chances / chances.sum())
        crops = batch([crop(pairs[index], SIDE, random) for index in chosen])
        errors = crops.errors(network(crops.picture, crops.conditions))
        usual[chosen] = usual[chosen].lerp(errors.detach(), 0.15)
        network.zero_grad()
        harm = (errors / (crops.errors(crops.picture[:, :4]) + 0.15) - 1).clamp(0, 2)
        (errors / (usual[chosen] + 0.15) + HARM * harm).mean().backward()
        if torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0).isfinite():
            pace = min((step + 1) / 100, 1, 1.25 * (1 - step / steps))
            muon.step(rate * pace)
            adam.param_groups[0]["lr"] = 0.3 * rate * pace
            adam.step()
        if (step + 1) % (steps // REPORTS) == 0:
            report(step + 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("weights", type=Path, help="the file to write")
    parser.add_argument("--steps", type=int, default=36_000)
    parser.add_argument("--rate", type=float, default=0.008)
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()
    torch.manual_seed(1)
    torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)
    flames = {int(path.stem): read(path) for path in sorted(args.folder.glob("*.renders"))}
    held_out = [pair for seed, pairs in flames.items() if seed % HELD_OUT == 0 for pair in pairs]
    trained = [pair for seed, pairs in flames.items() if seed % HELD_OUT != 0 for pair in pairs]
    network, start = Network(), time.monotonic()

    def report(step: int) -> None:
        args.weights.write_bytes(network.to_bytes())
        print(f"step {step}, {time.monotonic() - start:.0f} s: {score(network, held_out)}", flush=True)

    train(network, trained, args.steps, args.rate, report)


if __name__ == "__main__":
    main()
