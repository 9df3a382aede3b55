"""Works the studio's window, waiting on what it reports through FLAMEREEL_PROBE, as tests/studio/driver.rs does."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from program import Program, Running, eventually, expect
from screen import Screen

Report = dict[str, Any]


@dataclass
class Studio:
    running: Running
    screen: Screen
    window: str
    probe: Path

    def wait(self, what: str, wanted: Callable[[Report], object] = lambda _: True) -> Report:
        def attempt() -> Report | None:
            expect(self.running.process.poll() is None, f"the studio has ended: {self.running.stderr()}")
            try:
                report: Report = json.loads(self.probe.read_bytes())
            except FileNotFoundError:
                return None
            return report if report["settled"] and wanted(report) else None

        return eventually(what, attempt)

    def state(self) -> Report:
        state: Report = self.wait("rest")["state"]
        return state

    def place(self, name: str) -> list[int]:
        """Left, top, right and bottom, once the control is there."""
        return [round(edge) for edge in self.wait(name, lambda report: name in report["places"])["places"][name]]

    def move_to(self, x: int, y: int) -> None:
        def has_arrived(report: Report) -> bool:
            pairs = zip(report["mouse"], (x, y), strict=True)
            return all(seen is not None and abs(seen - wanted) < 2 for seen, wanted in pairs)

        self.screen.xdotool("mousemove", "--window", self.window, str(x), str(y))
        self.wait("the mouse", has_arrived)

    def input(self, count: int, *arguments: str) -> None:
        """`count` is the least number of presses and releases that the xdotool command makes."""
        before = self.wait("rest")["inputs"]
        self.screen.xdotool(*arguments)
        self.wait(" ".join(arguments), lambda report: report["inputs"] >= before + count)

    def click(self, name: str) -> None:
        left, top, right, bottom = self.place(name)
        self.move_to((left + right) // 2, (top + bottom) // 2)
        self.input(2, "click", "1")

    def press(self, keys: str) -> None:
        self.input(2 * len(keys.split("+")), "key", keys)

    def enter(self, text: str) -> None:
        """Types into the field that has the keyboard, and presses Enter."""
        self.input(2 * len(text), "type", "--", text)
        self.press("Return")

    def quit(self) -> None:
        self.screen.xdotool("key", "ctrl+q")
        self.running.finish()


@contextmanager
def open_studio(program: Program, screen: Screen, *arguments: str) -> Iterator[Studio]:
    probe = program.folder / "probe.json"
    probe.unlink(missing_ok=True)
    probed = replace(program, environment={**program.environment, "FLAMEREEL_PROBE": program.absolute(probe.name)})
    with probed.start(*arguments) as running:
        try:
            studio = Studio(running, screen, screen.focus("- flamereel$"), probe)
            studio.move_to(3, 3)
            yield studio
        except AssertionError as failure:
            screen.screenshot("failure")
            raise AssertionError(f"{failure}\n{running.stderr()}See {screen.screenshots}/failure.png") from failure
