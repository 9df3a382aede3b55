"""An X server with no monitor."""

from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image, ImageGrab

from workspace import Workspace, eventually


@contextmanager
def screen(workspace: Workspace, size: str = "1280x720") -> Iterator[None]:
    """The workspace's commands open their windows on it."""
    server = f"Xvfb {workspace.display} -displayfd 1 -screen 0 {size}x24 -nolisten tcp -noreset -r"
    with workspace.running(server, ".display"):
        number = eventually("Xvfb", lambda: [line for line in workspace.read(".display").split("\n") if line.isdigit()])
        workspace.environment["DISPLAY"] = f":{number[0]}"
        yield


def screenshot(workspace: Workspace) -> Image.Image:
    return ImageGrab.grab(xdisplay=workspace.environment["DISPLAY"]).convert("RGB")
