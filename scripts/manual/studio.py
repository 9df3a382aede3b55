"""Takes pictures of the studio while it is worked."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from desktop.studio_driver import TITLE, Box, Point, StudioDriver, middle
from PIL import Image

from drawing import around, cropped, outlined
from screen import screen, screenshot
from workspace import Workspace

# A spot on the status bar, where the mouse brings up no tooltip.
REST = (800, 716)

# The parts of the window, in the layout that the studio starts with.
WINDOW = (0, 0, 1280, 720)
LIBRARY = (0, 22, 244, 466)
VIEWPORT = (244, 22, 968, 466)
TIMELINE = (0, 466, 968, 698)
INSPECTOR = (968, 22, 1280, 466)


@dataclass
class Studio(StudioDriver):
    workspace: Workspace

    def at_frame(self, frame: float, level_with: str) -> Point:
        """Where a frame is along the timeline, at the height of a control."""
        left, _, right, _ = self.place("Frames 0 to 100")
        return round(left + (right - left) * frame / 100), middle(self.place(level_with))[1]

    def pause_at(self, frame: int) -> None:
        if self.state()["playing"]:
            self.press("space")
        self.fill("Playhead", str(frame))

    def shot(self, finished: bool = True) -> Image.Image:
        """The whole window, by default once the viewport has its full quality."""
        if finished:
            self.wait("the viewport", lambda state: state["converged"])
        # A report is written before its drawing reaches the screen, so one more drawing is waited for.
        self.move((REST[0] - 1, REST[1]))
        self.move(REST)
        return screenshot(self.workspace)

    def picture(self, part: Box, *marked: str | Box, finished: bool = True) -> Image.Image:
        """A part of the window, with an outline round each control that the step is about."""
        boxes = [self.place(mark) if isinstance(mark, str) else mark for mark in marked]
        return cropped(outlined(self.shot(finished), *boxes), part)

    def span(self, *names: str, margin: Box = (0, 0, 0, 0)) -> Box:
        """The box round some controls, with a margin to the left, above, to the right and below."""
        left, top, right, bottom = around(*map(self.place, names))
        return left - margin[0], top - margin[1], right + margin[2], bottom + margin[3]

    def export_dialog(self, below: int = 0) -> Box:
        """`below` is the height of the messages under its buttons."""
        _, top, right, bottom = self.span("Delete the preset", "Time to wait", margin=(0, 32, 9, 38 + below))
        return right - 498, top, right, bottom


@contextmanager
def studio(workspace: Workspace, file: str = "") -> Iterator[Studio]:
    probe = workspace.home / ".probe.json"
    probe.unlink(missing_ok=True)
    workspace.environment |= {"FLAMEREEL_PROBE": str(probe), "WINIT_X11_SCALE_FACTOR": "1"}
    with screen(workspace) as server, workspace.running(f"flamereel --backend cpu {file}") as process:
        window = Studio(process, server, server.focus(TITLE), probe, workspace)
        window.move((3, 3))
        window.move(REST)
        yield window
