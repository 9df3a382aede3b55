"""A screen whose pictures can be compared."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from desktop.xserver import XServer, start_xserver

from pictures import Picture, picture


@dataclass
class Screen(XServer):
    screenshots: Path

    def screenshot(self, name: str, window: str | None = None) -> Picture:
        """As much of a window as is on the screen. The whole screen is also kept, for a person to look at."""
        file = self.screenshots / f"{name}.png"
        source = ["-f", "x11grab", "-draw_mouse", "0", "-i", self.display]
        subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", *source, "-frames:v", "1", file], check=True)
        whole = picture(file)
        if window is None:
            return whole
        place = dict(line.split("=") for line in self.xdotool("getwindowgeometry", "--shell", window).split())
        left, top, width, height = (int(place[key]) for key in ("X", "Y", "WIDTH", "HEIGHT"))
        return whole.part(left, top, min(width, whole.width - left), min(height, whole.height - top))


@contextmanager
def open_screen(screenshots: Path) -> Iterator[Screen]:
    """On the display that FLAMEREEL_TEST_DISPLAY names, such as `:91`, or else on any that is free."""
    screenshots.mkdir(parents=True, exist_ok=True)
    with start_xserver(os.environ.get("FLAMEREEL_TEST_DISPLAY", "")) as server:
        yield Screen(server.display, screenshots)
