"""Runs checks one after another, and counts those that fail."""

import os
import shutil
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import ParamSpec

import archive_checks
import command_checks
import window_checks
from program import Program
from screen import Screen

P = ParamSpec("P")


@dataclass
class Runner:
    """Takes only the checks with FLAMEREEL_TEST_FILTER in their names, if that is set."""

    passed: int = 0
    failed: list[str] = field(default_factory=list)

    def run(self, check: Callable[P, None], *arguments: P.args, **named: P.kwargs) -> None:
        if os.environ.get("FLAMEREEL_TEST_FILTER", "") not in check.__name__:
            return
        print(check.__name__)
        started = time.monotonic()
        try:
            check(*arguments, **named)
        except Exception:
            traceback.print_exc()
            self.failed.append(check.__name__)
        else:
            self.passed += 1
            print(f"    ok, in {time.monotonic() - started:.0f} s")

    def finish(self) -> None:
        print(f"{self.passed} passed, {len(self.failed)} failed", *self.failed)
        sys.exit(1 if self.failed or not self.passed else 0)


def run_common_checks(runner: Runner, archive: Path, program: Program, screen: Screen) -> None:
    """Those that hold on every system."""
    shutil.copytree(archive / "examples", program.folder / "examples")
    for of_archive in archive_checks.CHECKS:
        runner.run(of_archive, archive)
    for of_commands in command_checks.CHECKS:
        runner.run(of_commands, program)
    for of_window in window_checks.CHECKS:
        runner.run(of_window, program, screen)
