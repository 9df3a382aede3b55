"""Remakes the pictures in docs/images/variations and docs/images/effects."""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

from . import effects, variations
from .program import REPOSITORY, Program


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/thumbnails", description=__doc__)
    parser.add_argument("only", nargs="*", help="`effects`, or families such as `classic` and `3d` (default: all)")
    parser.add_argument(
        "--program",
        default=os.environ.get("FLAMEREEL", str(REPOSITORY / "target/release/flamereel")),
        help="the flamereel to run (default: $FLAMEREEL, or else target/release/flamereel)",
    )
    arguments = parser.parse_args()
    path = shutil.which(arguments.program)
    if path is None:
        parser.error(f"{arguments.program} is not a program. Build it, or name another with --program.")
    only = [name.lower() for name in arguments.only]
    families = [name for name in only if name != "effects"]
    with tempfile.TemporaryDirectory() as scratch:
        program = Program(os.path.abspath(path), Path(scratch))
        if not only or "effects" in only:
            effects.make(program, _folder("effects"))
        if not only or families:
            variations.make(program, _folder("variations"), families)


def _folder(name: str) -> Path:
    folder = REPOSITORY / "docs/images" / name
    folder.mkdir(exist_ok=True)
    return folder


if __name__ == "__main__":
    main()
