"""The files that `flamereel training-set` writes, and random crops of them."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

WHITE = 255 / 256


@dataclass
class Pair:
    """A grainy render and its target. Tensors have a first axis for a batch of them."""

    # Red, green, blue and density in counts, and the count.
    picture: Tensor
    conditions: Tensor
    # Red, green, blue and density.
    target: Tensor
    # The density of one count, gamma, its threshold, vibrancy, highlight power, and the background's three.
    tone: Tensor

    def toned(self, light: Tensor) -> Tensor:
        """The colours of light that is in counts, as shaders/tone.formula gives them."""
        unit, gamma, threshold, vibrancy, highlight, background = self.tone[..., None, None].split([1] * 5 + [3], 1)
        # The power has no slope at zero, so it starts a little above.
        toe = 3e-4 * unit

        def lift(value: Tensor) -> Tensor:
            return ((value + toe).log() / gamma).exp() - toe ** (1 / gamma)

        color, density = (light * unit).clamp(min=0).split([3, 1], 1)
        threshold = threshold.clamp(min=1e-12)
        lifted = torch.lerp(density * lift(threshold) / threshold, lift(density), (density / threshold).clamp(max=1))
        vivid = color * (vibrancy * lifted / (density + toe))
        fit = WHITE / vivid.amax(1, keepdim=True).clamp(min=WHITE)
        vivid = torch.where(highlight < 0, vivid, WHITE + (vivid * fit - WHITE) * fit)
        return (vivid + (1 - vibrancy) * lift(color) + (1 - lifted.clamp(max=1)) * background).clamp(max=1)

    def errors(self, light: Tensor) -> Tensor:
        """For each of the batch, the mean squared error in levels of 255."""
        return (255 * (self.toned(light) - self.toned(self.target))).square().mean((1, 2, 3))


def read(path: Path) -> list[Pair]:
    line, data = path.read_bytes().split(b"\n", 1)
    header = json.loads(line)
    height, width, renders = header["height"], header["width"], header["renders"]
    numbers = torch.from_numpy(np.frombuffer(data, "<f4").copy()).view(len(renders), -1)
    light = numbers[:, : 4 * height * width].view(-1, 1, height, width, 4).permute(0, 1, 4, 2, 3)
    counts = numbers[:, 4 * height * width :].view(-1, 1, 1, height, width)
    tone = [header[name] for name in ("gamma", "gamma_threshold", "vibrancy", "highlight_power")]
    return [
        Pair(
            torch.cat([light[index] / render["density_per_count"], counts[index]], 1),
            torch.tensor([render["conditions"]]),
            light[-1] / render["density_per_count"],
            torch.tensor([[render["density_per_count"], *tone, *header["background"]]]),
        )
        for index, render in enumerate(renders[:-1])
    ]


def crop(pair: Pair, side: int, random: np.random.Generator) -> Pair:
    """A square of it, turned and mirrored, with its colours swapped."""
    top, left = (int(random.integers(length - side + 1)) for length in pair.picture.shape[2:])
    flips = [axis for axis in (2, 3) if random.random() < 0.5]
    transposed, colors = random.random() < 0.5, [*random.permutation(3), 3, 4]

    def change(picture: Tensor) -> Tensor:
        square = picture[:, :, top : top + side, left : left + side][:, colors[: picture.shape[1]]].flip(flips)
        return square.transpose(2, 3) if transposed else square

    return Pair(change(pair.picture), pair.conditions, change(pair.target), pair.tone)


def batch(pairs: list[Pair]) -> Pair:
    return Pair(
        torch.cat([pair.picture for pair in pairs]).contiguous(),
        torch.cat([pair.conditions for pair in pairs]),
        torch.cat([pair.target for pair in pairs]).contiguous(),
        torch.cat([pair.tone for pair in pairs]),
    )
