"""The built-in variations: the program's own list, with what only their definitions say."""

import re
from dataclasses import dataclass

from .program import REPOSITORY, Program

HEADER = re.compile(r"^((?:pre |post |last )*)variation (\w+)([^{]*)\{", re.MULTILINE)
NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
PARAMETER = re.compile(rf"(\w+) = ({NUMBER})(?: \([^)]*\))? in ({NUMBER})\.\.({NUMBER})([^,)]*)")
RESOURCE = re.compile(r"(\w+) = (image|flame)\b")
# How far along its range a parameter is set if its default shows nothing, as in the studio's picker.
ALONG = 0.7


@dataclass(frozen=True)
class Variation:
    name: str
    family: str
    is_plain: bool
    """False if it runs pre, post or last."""
    is_unset: bool
    """Whether every default is 0."""
    trial_values: dict[str, float]
    """A value to try for each parameter that is not a mode."""
    resource: tuple[str, str] | None
    """The name and the kind of the first image or sub-flame that it takes."""


def variations(program: Program) -> list[Variation]:
    files = (REPOSITORY / "shaders/variations").rglob("*.formula")
    headers = {found[2]: found for file in files for found in HEADER.finditer(file.read_text(encoding="utf-8"))}
    rows = [line.strip("| ").split(" | ") for line in program.run("variations").splitlines()[2:]]
    return [_variation(headers[row[0].strip("`")], family=row[-1]) for row in rows]


def _variation(header: re.Match[str], family: str) -> Variation:
    stage, name, declarations = header.groups()
    numbers = [found for found in PARAMETER.findall(declarations) if "choice" not in found[4]]
    trial_values = {
        parameter: round(float(low) + ALONG * (float(high) - float(low)), 0 if "whole" in words else 3)
        for parameter, _, low, high, words in numbers
    }
    resource = RESOURCE.search(declarations)
    return Variation(
        name,
        family,
        is_plain=not stage,
        is_unset=all(float(found[1]) == 0 for found in numbers),
        trial_values=trial_values,
        resource=(resource[1], resource[2]) if resource else None,
    )
