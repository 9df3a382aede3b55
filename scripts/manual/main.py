"""Remakes the pictures in docs/images, by following the guides with the real program.

It needs Linux, Python 3.11 with Pillow, Xvfb, xdotool, ffmpeg, oscsend, the font DejaVu Sans Mono and, for the farm,
the Slurm that scripts/test installs. PYTHON names the interpreter.
"""

import argparse
import os
import subprocess
from pathlib import Path

from groups import denoising, farm, first_loop, glossary, live_set, piece_to_music, readme, web_file
from workspace import REPOSITORY, unpacked

GROUPS = {
    "readme": readme.make,
    "first-loop": first_loop.make,
    "piece-to-music": piece_to_music.make,
    "web-file": web_file.make,
    "live-set": live_set.make,
    "farm": farm.make,
    "glossary": glossary.make,
    "denoising": denoising.make,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/pictures", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"{', '.join(GROUPS)} or thumbnails [default: all]")
    parser.add_argument(
        "--program",
        type=Path,
        default=os.environ.get("FLAMEREEL", REPOSITORY / "target/release/flamereel"),
        help="[default: $FLAMEREEL, or target/release/flamereel]",
    )
    parser.add_argument(
        "--home",
        type=Path,
        default="/tmp/artist",
        help="a folder to make, work in and remove. Its name shows in some pictures [default: %(default)s]",
    )
    parser.add_argument("--display", default="", help="the X display to make, such as :71 [default: a free one]")
    options = parser.parse_args()

    known = [*GROUPS, "thumbnails"]
    program, home = options.program.resolve(), options.home.resolve()
    if unknown := [name for name in options.groups if name not in known]:
        parser.error(f"there is no group {unknown[0]}; choose from {', '.join(known)}")
    if not program.is_file():
        parser.error(f"there is no program at {program}; build it, or give --program")
    if home.exists():
        parser.error(f"{home} exists already; remove it, or give another --home")

    for name in options.groups or known:
        if name == "thumbnails":
            subprocess.run(
                [REPOSITORY / "scripts/thumbnails"], env=os.environ | {"FLAMEREEL": str(program)}, check=True
            )
        else:
            with unpacked(program, home, options.display) as workspace:
                GROUPS[name](workspace)


if __name__ == "__main__":
    main()
