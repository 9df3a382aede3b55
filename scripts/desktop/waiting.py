"""Waits for states, never for times."""

import time
from collections.abc import Callable
from typing import TypeVar

# Only a run that is going to fail waits this many seconds.
PATIENCE = 600

T = TypeVar("T")


def expect(holds: object, complaint: str) -> None:
    """Unlike `assert`, no flag turns this off."""
    if not holds:
        raise AssertionError(complaint)


def eventually(what: str, attempt: Callable[[], T | None]) -> T:
    """Tries until the attempt gives something true."""
    deadline = time.monotonic() + PATIENCE
    while not (outcome := attempt()):
        expect(time.monotonic() < deadline, f"waited in vain for {what}")
        time.sleep(0.03)
    return outcome
