"""An X server with no monitor, and the tools that work it."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pictures import Picture, picture
from program import eventually, expect


@dataclass
class Screen:
    display: str
    screenshots: Path

    def xdotool(self, *arguments: str, check: bool = True) -> str:
        environment = {**os.environ, "DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        done = subprocess.run(["xdotool", *arguments], env=environment, capture_output=True, text=True, timeout=120)
        expect(done.returncode == 0 or not check, f"xdotool {arguments}: {done.stderr}")
        return done.stdout

    def focus(self, title: str) -> str:
        """Waits for a window whose title matches, and gives it the keyboard, as a window manager would."""
        search = ["search", "--onlyvisible", "--name", "--", title]
        window = eventually(f"the window {title}", lambda: self.xdotool(*search, check=False).split())[0]
        self.xdotool("windowfocus", window)
        return window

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
    chosen = os.environ.get("FLAMEREEL_TEST_DISPLAY", "").split()
    command = ["Xvfb", *chosen, "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset", "-r"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            expect(number, "Xvfb did not start")
            yield Screen(f":{number}", screenshots)
        finally:
            server.terminate()
