"""Holds a build's pictures of the examples to those of the native program."""

import shutil
from pathlib import Path

from desktop.waiting import expect

from pictures import Picture, picture
from program import Program

EXAMPLES = Path(__file__).resolve().parents[2] / "projects"

CASES = {
    "flame": ["ember.yaml", "--quality", "50"],
    "denoised": ["bloom.yaml", "--quality", "10", "--denoise"],
    "fractal": ["formula/julia-morph.yaml", "--quality", "4"],
    "effects": ["lantern.yaml", "--quality", "20"],
}

# Two seeds are as far apart as any other two only on average, so this much more is allowed.
MARGIN = 1.3

# Pixels show the grain. In blocks the grain averages out, and a small error of brightness shows.
BLOCKS = (1, 8)


def render(program: Program, case: str, backend: str, seed: int, frame: int) -> Picture:
    file, *options = CASES[case]
    out = f"{case}-{backend}-{seed}-{frame}.png"
    chosen = ["--backend", backend, "--seed", str(seed), "--frames", str(frame), "--size", "320x180"]
    program.run("render", f"projects/{file}", "-o", out, "--strict", *options, *chosen)
    return picture(program.folder / out)


def compare_examples(tested: Program, native: Program, backend: str) -> None:
    for program in (tested, native):
        shutil.copytree(EXAMPLES, program.folder / "projects", dirs_exist_ok=True)
    for case in CASES:
        own = render(native, case, backend, seed=0, frame=20)
        reseeded = render(native, case, backend, seed=1, frame=20)
        later = render(native, case, backend, seed=0, frame=30)
        found = render(tested, case, backend, seed=0, frame=20)
        for block in BLOCKS:
            apart, noise, wrong = (own.distance(other, block) for other in (found, reseeded, later))
            figures = f"{case} on {backend}, blocks of {block}: {apart:.4f} levels apart, and two seeds {noise:.4f}"
            print(f"    {figures}")
            expect(apart <= MARGIN * noise, figures)
        expect(wrong > MARGIN * noise, f"{case}: the comparison cannot tell frame 20 from frame 30")
