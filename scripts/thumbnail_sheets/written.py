"""Reads the setups of `setups.toml`."""

import tomllib
from pathlib import Path
from typing import Any

from .catalogue import Variation
from .scene import Setup, View, usual_setup


def written_setups(variations: list[Variation]) -> dict[str, Setup]:
    written = tomllib.loads(Path(__file__).with_name("setups.toml").read_text(encoding="utf-8"))
    setups = {}
    for variation in variations:
        entries = [group for group in written["groups"] if variation.name in group["names"]]
        if variation.name in written["variations"]:
            entries.append(written["variations"][variation.name])
        if entries:
            setups[variation.name] = _setup(variation, entries)
    return setups


def _setup(variation: Variation, entries: list[dict[str, Any]]) -> Setup:
    usual = usual_setup(variation)
    entry = {key: value for entry in entries for key, value in entry.items()}
    values, xform, card = (
        {key: value for entry in entries for key, value in entry.get(table, {}).items()}
        for table in ("set", "xform", "card")
    )
    # The entry's own variations keep their order, and come first.
    xform |= {key: value for key, value in usual.xform.items() if key not in xform}
    return Setup(
        xform | {f"{variation.name}.{name}": value for name, value in values.items()},
        usual.card | card,
        is_tilted=entry.get("tilt", usual.is_tilted),
        is_adjusted=bool(values),
        view=View(*entry["view"]) if "view" in entry else None,
        paint=entry.get("paint"),
        is_repeated=entry.get("repeated", False),
        is_unseen=entry.get("unseen", False),
    )
