"""Makes a contact sheet for each family of variations."""

import json
from pathlib import Path

from . import catalogue, framing, setups
from .program import ONE_THREAD, Program
from .scene import PALETTE, STAND_INS, Setup, View, project
from .sheet import SIDE, contact_sheet

QUALITY = 200
FILE_QUALITY = 70
TRIANGLE_CORNERS = [(-0.5, 0.45), (0.5, 0.45), (0, -0.45)]


def make(program: Program, folder: Path, families: list[str]) -> None:
    """Makes the sheets of those families, or of all if none is named."""
    _write_stand_ins(program)
    listed = [each for each in catalogue.variations(program) if not families or each.family.lower() in families]
    if unknown := set(families) - {variation.family.lower() for variation in listed}:
        raise SystemExit(f"No family of variations is called {' or '.join(sorted(unknown))}.")
    chosen = setups.choose(program, listed)
    for family in sorted({variation.family for variation in listed}):
        members = {each.name: chosen[each.name] for each in listed if each.family == family}
        _write_sheet(program, members, folder / f"{family.lower()}.webp")
    card = program.render([project(Setup({"linear": 1}), View(), SIDE, QUALITY)])[0]
    card.save(folder / "card.webp", quality=90)


def _write_sheet(program: Program, members: dict[str, Setup], file: Path) -> None:
    shown = list(members.values())
    views = framing.views(program, shown)
    lights = framing.lights(program, shown, views)
    pictures = program.render(
        [project(setup, view, SIDE, QUALITY, light) for setup, view, light in zip(shown, views, lights, strict=True)]
    )
    labels = [_label(name, setup) for name, setup in members.items()]
    contact_sheet(list(zip(labels, pictures, strict=True))).save(file, quality=FILE_QUALITY, method=6)
    print(f"{file.name}: {len(members)} variations, {file.stat().st_size // 1000} kB")


def _label(name: str, setup: Setup) -> str:
    marks = [("*", setup.is_adjusted), ("†", setup.is_repeated), ("‡", setup.is_unseen)]
    return f"{name} {''.join(mark for mark, applies in marks if applies)}".strip()


def _write_stand_ins(program: Program) -> None:
    """The image is the example `mandala`, and the sub-flame is a Sierpinski triangle."""
    program.run("example", "mandala", "-o", "mandala.yaml")
    program.run("render", "mandala.yaml", "-o", STAND_INS["image"], "--size=128x128", "--fit=fill", *ONE_THREAD)
    xforms = {
        f"corner{number}": {"linear": 1, "color": 0.2 + 0.35 * number, "affine": {"scale": 0.5, "x": x, "y": y}}
        for number, (x, y) in enumerate(TRIANGLE_CORNERS)
    }
    triangle = {"flamereel": 2, "keys": [{"palette": PALETTE, "xforms": xforms}]}
    (program.scratch / STAND_INS["flame"]).write_text(json.dumps(triangle), encoding="utf-8")
