"""A screen for the workspace's commands."""

from collections.abc import Iterator
from contextlib import contextmanager

from desktop.xserver import XServer, start_xserver
from PIL import Image, ImageGrab

from workspace import Workspace


@contextmanager
def screen(workspace: Workspace, size: str = "1280x720") -> Iterator[XServer]:
    with start_xserver(workspace.display, size) as server:
        workspace.environment["DISPLAY"] = server.display
        yield server


def screenshot(workspace: Workspace) -> Image.Image:
    return ImageGrab.grab(xdisplay=workspace.environment["DISPLAY"]).convert("RGB")
