"""Finds settings at which each variation shows what it does."""

from dataclasses import replace

import numpy as np
from PIL import Image

from .catalogue import Variation
from .program import Program
from .scene import Setup, View, project, usual_setup
from .written import written_setups

PROBE_SIDE = 48
PROBE_QUALITY = 12
PROBE_VIEW = View(radius=2.4)
# A probe that correlates with the plain card's by more than this shows no change.
MOST_LIKENESS = 0.93
# A probe with fewer lit pixels shows a collapse to a point.
LEAST_PIXELS = 20
SINGLE_TRIALS = 4


def choose(program: Program, variations: list[Variation]) -> dict[str, Setup]:
    """Takes the setups of `setups.toml`. For the other variations, it takes the first trial that changes the card."""
    chosen = written_setups(variations)
    waiting = {variation.name: _trials(variation) for variation in variations if variation.name not in chosen}
    defaults = {name: trials[0] for name, trials in waiting.items()}
    while waiting:
        trials = {name: left.pop(0) for name, left in waiting.items()}
        probes = _probes(program, list(trials.values()))
        plain = _plain_probes(program, list(trials.values()))
        for (name, trial), probe, card in zip(trials.items(), probes, plain, strict=True):
            if _shows_change(probe, card):
                chosen[name] = trial
        waiting = {name: left for name, left in waiting.items() if left and name not in chosen}
    if unclear := [name for name in defaults if name not in chosen]:
        print("These may show nothing, and need an entry in setups.toml:", *unclear)
    return defaults | chosen


def _trials(variation: Variation) -> list[Setup]:
    usual = usual_setup(variation)
    values = [(f"{variation.name}.{name}", value) for name, value in variation.trial_values.items()]
    changes = [[value] for value in values[:SINGLE_TRIALS]] + [values]
    adjusted = [replace(usual, xform=usual.xform | dict(change), is_adjusted=True) for change in changes if change]
    # Several of flam3's collapse the plane until all of their parameters are set.
    trials = adjusted[-1:] if values and variation.is_unset and variation.family == "Classic" else [usual, *adjusted]
    # A variation that only lifts or colours the points needs `linear` to give them a place.
    return trials + [replace(trial, xform=trial.xform | {"linear": 1}) for trial in trials if variation.is_plain]


def _probes(program: Program, setups: list[Setup]) -> list[Image.Image]:
    return program.render([project(setup, PROBE_VIEW, PROBE_SIDE, PROBE_QUALITY) for setup in setups])


def _plain_probes(program: Program, setups: list[Setup]) -> list[Image.Image]:
    """The card of each setup, without the variation. Few of them differ, and each of those is rendered once."""
    plain = [Setup({"linear": 1}, setup.card, setup.is_tilted) for setup in setups]
    distinct = {repr(setup): setup for setup in plain}
    probes = dict(zip(distinct, _probes(program, list(distinct.values())), strict=True))
    return [probes[repr(setup)] for setup in plain]


def _shows_change(probe: Image.Image, card: Image.Image) -> bool:
    levels, plain = np.asarray(probe, float), np.asarray(card, float)
    if np.count_nonzero(levels.max(axis=2) > 8) < LEAST_PIXELS:
        return False
    return bool(np.corrcoef(levels.ravel(), plain.ravel())[0, 1] < MOST_LIKENESS)
