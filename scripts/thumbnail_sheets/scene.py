"""The project that shows a variation: a test card, seen through a final xform that has the variation."""

from dataclasses import dataclass, field

from .catalogue import Variation
from .program import Project

# The card's corner is white, so that a flip or a turn shows. Its colours run along each row and then down.
CARD = """
variation test_card(gap = 0.2 in 0..1, height = 0 in 0..1) {
    let cell = (floor(6 * random()), floor(6 * random()));
    let inside = (random() - 0.5, random() - 0.5) * (1 - $gap);
    let place = (cell + inside - (2.5, 2.5)) * 0.4;
    set color = if cell.x + cell.y < 0.5 { 0 } else { 0.125 + 0.875 * (cell.x + 2.5 * cell.y) / 17.5 };
    with_z(w * place, $height * sin(2.6 * place.x))
}
"""
PALETTE = ["#ffffff", "#2a48ff", "#00a0ff", "#00e0b0", "#90e820", "#ffd000", "#ff7010", "#ff2060", "#d030ff"]
# The files that stand in for a variation's image or sub-flame.
STAND_INS = {"image": "stand-in.png", "flame": "stand-in.yaml"}


@dataclass(frozen=True)
class View:
    x: float = 0
    y: float = 0
    radius: float = 1.6
    """Half of the picture's side, in units of the plane."""


@dataclass(frozen=True)
class Setup:
    xform: dict[str, object] = field(default_factory=dict)
    """The fields of the final xform."""
    card: dict[str, object] = field(default_factory=dict)
    """Further fields of the xform that draws the card."""
    is_tilted: bool = False
    is_adjusted: bool = False
    """Whether the variation has other settings than its defaults."""
    view: View | None = None
    """With none, the view is chosen by what is drawn."""
    paint: str | None = None
    """A formula that colours the finished points, in place of the card's colours."""
    is_repeated: bool = False
    """Whether the xform is the whole flame, with no card."""
    is_unseen: bool = False
    """Whether no picture can show what the variation does."""


def usual_setup(variation: Variation) -> Setup:
    xform: dict[str, object] = {variation.name: 1}
    if not variation.is_plain:
        xform["linear"] = 1
    if variation.resource and "plot" not in variation.name:
        name, kind = variation.resource
        xform[f"{variation.name}.{name}"] = STAND_INS[kind]
    # The gaps between the card's squares would hide a pattern that is cut from it or painted on it.
    card: dict[str, object] = {"test_card.gap": 0} if variation.family in ("Crops", "Colour") else {}
    return Setup(xform, card, is_tilted=variation.family == "3D" or "3d" in variation.name.lower())


def project(setup: Setup, view: View, side: int, quality: int, light: float = 1) -> Project:
    # A flame's light goes by the points in a unit of the plane, so a wider view needs more of it.
    density = min(max((View().radius / view.radius) ** 2 / light, 1e-5), 1e5)
    tilt = {"pitch": 55, "yaw": 25} if setup.is_tilted else {}
    key = {
        "camera": {"x": view.x, "y": view.y, "scale": side / (2 * view.radius), **tilt},
        "quality": quality,
        "palette": PALETTE,
        "tone": {"brightness": 3.5 / density, "contrast": 0.15 * density, "gamma": 2, "highlight_power": 0},
        "estimator": {"radius": 0},
        "shutter": {"width": 0},
        "xforms": {"only": setup.xform if setup.is_repeated else {"test_card": 1, **setup.card}},
        "final": {"linear": 1} if setup.is_repeated else setup.xform,
    }
    formulas = CARD
    if setup.paint:
        formulas += f"variation paint {{ set color = 0.56 + 0.87 * clamp({setup.paint}, -0.5, 0.5); w * point }}"
        key["final2"] = {"paint": 1}
    if setup.is_repeated:
        key["restart"] = {"fuse": 100}
    return {"flamereel": 2, "size": [side, side], "variations": formulas, "keys": [key]}
