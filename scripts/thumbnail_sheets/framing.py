"""Chooses the view and the exposure of each thumbnail."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .program import Program
from .scene import Setup, View, project

PROBE_SIDE = 64
PROBE_QUALITY = 6
FIRST_VIEW = View(radius=5)
ROUNDS = 4
# The share of the light that may lie beyond each edge of the view.
TAIL = 0.04
MARGIN = 1.4
SHARP_MARGIN = 1.08
# The level of 255 to which the brighter parts of a thumbnail are brought.
BRIGHT_LEVEL = 225


def views(program: Program, setups: list[Setup]) -> list[View]:
    """Probes each setup in a wide view, and again in a wider or a closer one until what it draws can be measured."""
    found = [setup.view or FIRST_VIEW for setup in setups]
    waiting = [index for index, setup in enumerate(setups) if setup.view is None]
    for _ in range(ROUNDS):
        probes = program.render([project(setups[at], found[at], PROBE_SIDE, PROBE_QUALITY) for at in waiting])
        unsettled = []
        for index, probe in zip(waiting, probes, strict=True):
            probed = found[index]
            found[index] = _extent(probe, probed)
            if not 0.15 < found[index].radius / probed.radius < 1.1:
                unsettled.append(index)
        waiting = unsettled
    return [setup.view or _usual_if_near(view) for setup, view in zip(setups, found, strict=True)]


def _extent(probe: Image.Image, view: View) -> View:
    light = np.asarray(probe, float).max(axis=2) ** 2
    if light.sum() == 0:
        return View(view.x, view.y, 10 * view.radius)
    most, whole = _bounds(light, TAIL, view), _bounds(light, 1e-4, view)
    # What reaches the probe's edge goes on beyond it.
    if most.radius + max(abs(most.x - view.x), abs(most.y - view.y)) > 0.88 * view.radius:
        return replace(most, radius=2.5 * view.radius)
    # A shape with a sharp outline needs less room than one that fades away.
    if SHARP_MARGIN * whole.radius < MARGIN * most.radius:
        return replace(whole, radius=SHARP_MARGIN * whole.radius)
    return replace(most, radius=MARGIN * most.radius)


def _bounds(light: NDArray[np.float64], tail: float, view: View) -> View:
    """The square that leaves out that share of a probe's light on each side."""
    edges = np.linspace(-view.radius, view.radius, PROBE_SIDE + 1)
    shares = [np.cumsum(np.append(0, light.sum(axis=axis))) / light.sum() for axis in (0, 1)]
    (left, right), (top, bottom) = (np.interp([tail, 1 - tail], share, edges) for share in shares)
    return View(view.x + (left + right) / 2, view.y + (top + bottom) / 2, max(right - left, bottom - top) / 2)


def _usual_if_near(view: View) -> View:
    """A result of about the card's size keeps the card's view, so that a small change shows."""
    usual = View()
    fits = view.radius + max(abs(view.x), abs(view.y)) < 1.1 * usual.radius
    return usual if fits and view.radius > 0.8 * usual.radius else view


def lights(program: Program, setups: list[Setup], chosen: list[View]) -> list[float]:
    """The factor by which each setup's light must be raised, as when it hides most of its points."""
    probes = program.render(
        [project(setup, view, PROBE_SIDE, PROBE_QUALITY) for setup, view in zip(setups, chosen, strict=True)]
    )
    return [_light(probe) for probe in probes]


def _light(probe: Image.Image) -> float:
    levels = np.asarray(probe, float).max(axis=2)
    lit = levels[levels > 0]
    return float(np.clip((BRIGHT_LEVEL / np.percentile(lit, 85)) ** 2.5, 0.3, 300)) if lit.size else 1
