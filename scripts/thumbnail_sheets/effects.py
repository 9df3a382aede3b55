"""Makes a picture of each effect, all on the same flame."""

import itertools
from pathlib import Path

from .program import ONE_THREAD, Program

SIZE = [192, 128]
FILE_QUALITY = 82
# Most are stronger than their defaults, to show in so small a picture. `docs/effects.md` gives the same numbers.
EFFECTS: dict[str, dict[str, object]] = {
    "bloom": {"amount": 0.6, "radius": 0.03},
    "exposure": {"amount": 1.5},
    "grade": {"hue": 150},
    "lut": {"file": "sepia.cube"},
    "vignette": {"amount": 1, "radius": 0.15, "softness": 0.5},
    "blur": {"radius": 0.012},
    "sharpen": {"amount": 2, "radius": 0.006},
    "chromatic_aberration": {"amount": 0.03},
    "kaleidoscope": {"segments": 6, "x": 0.1},
    "film_grain": {"amount": 0.25, "size": 0.005},
    "fade": {"amount": 0.6},
}


def make(program: Program, folder: Path) -> None:
    (program.scratch / "sepia.cube").write_text(_sepia_cube(), encoding="utf-8")
    program.run("example", "ember", "-o", "ember.yaml")
    program.run("render", "ember.yaml", "-o", "ember.png", "--size=576x384", "--fit=fill", "--quality=200", *ONE_THREAD)
    stacks = {name: {name: settings} for name, settings in EFFECTS.items()}
    stacks["none"] = {}
    projects = [
        {"flamereel": 2, "size": SIZE, "keys": [{"image": "ember.png"}], "effects": stack} for stack in stacks.values()
    ]
    for name, picture in zip(stacks, program.render(projects), strict=True):
        picture.save(folder / f"{name}.webp", quality=FILE_QUALITY, method=6)


def _sepia_cube() -> str:
    greys = [0.3 * red + 0.55 * green + 0.15 * blue for blue, green, red in itertools.product((0, 1), repeat=3)]
    return "LUT_3D_SIZE 2\n" + "".join(f"{1.25 * grey:.3f} {grey:.3f} {0.7 * grey:.3f}\n" for grey in greys)
