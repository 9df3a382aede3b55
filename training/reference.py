"""Writes what PyTorch makes of a small grainy picture, which the tests hold both back ends to."""

import argparse
from pathlib import Path

import numpy as np
import torch

from network import Network, with_holes

# Odd at every scale but one.
WIDTH, HEIGHT = 43, 37
CONDITIONS = [-0.5, 0.2, -1.0, 0.6, 0.1, 0.3]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weights", type=Path)
    parser.add_argument("reference", type=Path, help="the file to write")
    args = parser.parse_args()
    network = Network()
    network.load_bytes(args.weights.read_bytes())

    # A haze that thins out to nothing, a disc, a bright line, and a slab with a hole.
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    expected = np.exp(3 - x / 4) + 40 * (np.hypot(x - 20, y - 24) < 8) + 3000 * (abs(x - 2 * y - 9) < 1)
    expected[(x > 34) & (y > 20)] = 9
    expected[28, 38] = 0
    random = np.random.default_rng(1)
    counts = random.poisson(expected)
    density = 100 * np.log1p(counts / 100)
    colors = np.stack([x / WIDTH, 1 - y / HEIGHT, random.uniform(0.3, 0.6, x.shape)])
    picture = torch.tensor(np.concatenate([colors * density, [density, counts]]), dtype=torch.float32)
    with torch.no_grad():
        denoised = with_holes(network(picture[None], torch.tensor([CONDITIONS])), picture[None])[0]
    # The size and the conditions, and then each pixel's five numbers and its four denoised ones.
    pixels = torch.cat([picture, denoised]).permute(1, 2, 0).flatten()
    args.reference.write_bytes(np.concatenate([[WIDTH, HEIGHT], CONDITIONS, pixels.numpy()]).astype("<f4").tobytes())


if __name__ == "__main__":
    main()
