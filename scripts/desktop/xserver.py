"""An X server with no monitor."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from .waiting import PATIENCE, eventually, expect


@dataclass
class XServer:
    display: str

    def xdotool(self, *arguments: str, check: bool = True) -> str:
        environment = {**os.environ, "DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        command = ["xdotool", *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=PATIENCE)
        expect(done.returncode == 0 or not check, f"xdotool {arguments}: {done.stderr}")
        return done.stdout

    def focus(self, title: str) -> str:
        """Waits for a window whose title matches, and gives it the keyboard, as a window manager would."""
        search = ["search", "--onlyvisible", "--name", "--", title]
        window = eventually(f"the window {title}", lambda: self.xdotool(*search, check=False).split())[0]
        self.xdotool("windowfocus", window)
        return window


@contextmanager
def start_xserver(display: str, size: str = "1280x720") -> Iterator[XServer]:
    """`display` is such as `:91`, or empty for any that is free."""
    options = ["-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset", "-r"]
    command = ["Xvfb", *display.split(), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            expect(number, "Xvfb did not start")
            yield XServer(f":{number}")
        finally:
            server.terminate()
