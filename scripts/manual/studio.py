"""Works the studio with the mouse and the keyboard.

The studio reports each drawing to the file that FLAMEREEL_PROBE names (see src/studio/probe.rs). So controls are
found by name, and each step waits until its input has been taken in.
"""

import json
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypedDict

from PIL import Image

from drawing import Box, Point, around, cropped, middle, outlined
from screen import screen, screenshot
from workspace import Workspace, eventually


class State(TypedDict):
    frame: int
    playing: bool
    unsaved: bool
    undo: str | None
    clips: list[str]
    cached: list[list[int]]
    takes: int | None
    converged: bool
    busy: bool
    status: str


class Report(TypedDict):
    state: State
    places: dict[str, list[float]]
    mouse: list[float | None]
    inputs: int
    settled: bool


# A spot on the status bar, where the mouse brings up no tooltip.
REST = (800, 716)

# The parts of the window, in the layout that the studio starts with.
WINDOW = (0, 0, 1280, 720)
LIBRARY = (0, 22, 244, 466)
VIEWPORT = (244, 22, 968, 466)
TIMELINE = (0, 466, 968, 698)
INSPECTOR = (968, 22, 1280, 466)


class Studio:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.probe = workspace.home / ".probe.json"

    def report(self, what: str = "rest", wanted: Callable[[Report], object] = lambda _: True) -> Report:
        def attempt() -> Report | None:
            if not self.probe.exists():
                return None
            report: Report = json.loads(self.probe.read_text())
            return report if report["settled"] and wanted(report) else None

        return eventually(what, attempt)

    def wait(self, what: str, wanted: Callable[[State], object]) -> State:
        return self.report(what, lambda report: wanted(report["state"]))["state"]

    def place(self, name: str) -> Box:
        left, top, right, bottom = self.report(name, lambda report: name in report["places"])["places"][name]
        return round(left), round(top), round(right), round(bottom)

    def at_frame(self, frame: float, level_with: str) -> Point:
        """Where a frame is along the timeline, at the height of a control."""
        left, _, right, _ = self.place("Frames 0 to 100")
        return round(left + (right - left) * frame / 100), middle(self.place(level_with))[1]

    def move(self, target: str | Point) -> None:
        x, y = middle(self.place(target)) if isinstance(target, str) else target
        self.workspace.run(f"xdotool mousemove {x} {y}")
        self.report("the mouse", lambda report: report["mouse"] == [x, y])

    def send(self, command: str, events: int) -> None:
        """`events` is the least number of presses and releases that xdotool's command makes."""
        before = self.report()["inputs"]
        self.workspace.run(f"xdotool {command}")
        self.report(command, lambda report: report["inputs"] >= before + events)

    def click(self, target: str | Point) -> None:
        self.move(target)
        self.send("click 1", 2)

    def ctrl_click(self, target: str) -> None:
        self.send("keydown ctrl", 1)
        self.click(target)
        self.send("keyup ctrl", 1)

    def drag(self, start: str | Point, end: Point) -> None:
        self.move(start)
        self.send("mousedown 1", 1)
        self.move((end[0] - 3, end[1]))
        self.move(end)
        self.send("mouseup 1", 1)

    def press(self, keys: str) -> None:
        self.send(f"key --delay 0 {keys}", 2 * len(keys.split("+")))

    def type(self, text: str) -> None:
        self.send(f"type --delay 0 -- {shlex.quote(text)}", 2 * len(text))

    def enter(self, text: str) -> None:
        self.type(text)
        self.press("Return")

    def fill(self, name: str, text: str) -> None:
        self.click(name)
        self.enter(text)

    def choose(self, name: str, choice: str) -> None:
        """From a drop-down list."""
        self.click(name)
        self.click(f"{name}: {choice}")

    def pause_at(self, frame: int) -> None:
        if self.report()["state"]["playing"]:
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
    window = Studio(workspace)
    window.probe.unlink(missing_ok=True)
    workspace.environment |= {"FLAMEREEL_PROBE": str(window.probe), "WINIT_X11_SCALE_FACTOR": "1"}
    with screen(workspace), workspace.running(f"flamereel --backend cpu {file}"):
        window.report("the window")
        workspace.run("xdotool search --sync --name flamereel$ windowfocus --sync")
        window.move((3, 3))
        window.move(REST)
        yield window
