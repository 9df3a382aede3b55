"""Works the studio with the mouse and the keyboard, as tests/studio/driver.rs does.

The studio reports each drawing to the file that FLAMEREEL_PROBE names (see src/studio/probe.rs). So controls are
found by name, and each step waits until its input has been taken in.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from subprocess import Popen
from typing import TypedDict

from .waiting import eventually, expect
from .xserver import XServer

Point = tuple[int, int]
# Left, top, right and bottom.
Box = tuple[int, int, int, int]

TITLE = "- flamereel$"


def middle(box: Box) -> Point:
    return (box[0] + box[2]) // 2, (box[1] + box[3]) // 2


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
    problems: list[str]


class Report(TypedDict):
    state: State
    places: dict[str, list[float]]
    mouse: list[float | None]
    inputs: int
    settled: bool


@dataclass
class StudioDriver:
    process: Popen[bytes]
    server: XServer
    window: str
    probe: Path

    def report(self, what: str = "rest", wanted: Callable[[Report], object] = lambda _: True) -> Report:
        def attempt() -> Report | None:
            expect(self.process.poll() is None, "the studio has ended")
            try:
                report: Report = json.loads(self.probe.read_bytes())
            except FileNotFoundError:
                return None
            return report if report["settled"] and wanted(report) else None

        return eventually(what, attempt)

    def state(self) -> State:
        return self.report()["state"]

    def wait(self, what: str, wanted: Callable[[State], object]) -> State:
        return self.report(what, lambda report: wanted(report["state"]))["state"]

    def place(self, name: str) -> Box:
        left, top, right, bottom = self.report(name, lambda report: name in report["places"])["places"][name]
        return round(left), round(top), round(right), round(bottom)

    def move(self, target: str | Point) -> None:
        point = middle(self.place(target)) if isinstance(target, str) else target

        def has_arrived(report: Report) -> bool:
            pairs = zip(report["mouse"], point, strict=True)
            return all(seen is not None and abs(seen - wanted) < 1 for seen, wanted in pairs)

        self.server.xdotool("mousemove", "--window", self.window, *map(str, point))
        self.report("the mouse", has_arrived)

    def send(self, events: int, *command: str) -> None:
        """`events` is the least number of presses and releases that xdotool's command makes."""
        before = self.report()["inputs"]
        self.server.xdotool(*command)
        self.report(" ".join(command), lambda report: report["inputs"] >= before + events)

    def click(self, target: str | Point) -> None:
        self.move(target)
        self.send(2, "click", "1")

    def ctrl_click(self, target: str) -> None:
        self.send(1, "keydown", "ctrl")
        self.click(target)
        self.send(1, "keyup", "ctrl")

    def drag(self, start: str | Point, end: Point) -> None:
        self.move(start)
        self.send(1, "mousedown", "1")
        self.move((end[0] - 3, end[1]))
        self.move(end)
        self.send(1, "mouseup", "1")

    def press(self, keys: str) -> None:
        self.send(2 * len(keys.split("+")), "key", keys)

    def type(self, text: str) -> None:
        self.send(2 * len(text), "type", "--", text)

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
