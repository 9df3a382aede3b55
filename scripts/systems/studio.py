"""Opens the studio for a check."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from desktop.studio_driver import TITLE, StudioDriver

from program import Program
from screen import Screen


@contextmanager
def open_studio(program: Program, screen: Screen, *arguments: str) -> Iterator[StudioDriver]:
    """At the end of the block it must quit cleanly."""
    probe = program.folder / "probe.json"
    probe.unlink(missing_ok=True)
    probed = replace(program, environment={**program.environment, "FLAMEREEL_PROBE": program.absolute(probe.name)})
    with probed.start(*arguments) as running:
        try:
            studio = StudioDriver(running.process, screen, screen.focus(TITLE), probe)
            studio.move((3, 3))
            yield studio
            screen.xdotool("key", "ctrl+q")
            running.finish()
        except AssertionError as failure:
            screen.screenshot("failure")
            raise AssertionError(f"{failure}\n{running.stderr()}See {screen.screenshots}/failure.png") from failure
