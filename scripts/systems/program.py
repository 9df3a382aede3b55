"""Runs a build of flamereel, whether it is native, emulated or under Wine."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from desktop.waiting import PATIENCE, expect


@dataclass
class Running:
    process: subprocess.Popen[bytes]
    # Files, since the services that Wine starts would keep a pipe open.
    logs: Path

    def stdout(self) -> str:
        return (self.logs / "out").read_text(errors="replace")

    def stderr(self) -> str:
        return (self.logs / "err").read_text(errors="replace")

    def finish(self, code: int = 0) -> str:
        """Waits for that exit code, and gives all that was printed."""
        found = self.process.wait(PATIENCE)
        said = self.stdout() + self.stderr()
        expect(found == code, f"{self.process.args!r} ended with {found}:\n{said}")
        return said


@dataclass
class Program:
    command: list[str]
    folder: Path
    environment: dict[str, str]

    def absolute(self, name: str) -> str:
        """What the program calls a file in its folder."""
        return str(self.folder / name)

    @contextmanager
    def start(self, *arguments: str) -> Iterator[Running]:
        """The program is killed if it is still running at the end of the block."""
        with tempfile.TemporaryDirectory() as name:
            logs = Path(name)
            with (logs / "out").open("wb") as out, (logs / "err").open("wb") as err:
                process = subprocess.Popen(
                    [*self.command, *arguments],
                    cwd=self.folder,
                    env=self.environment,
                    stdin=subprocess.DEVNULL,
                    stdout=out,
                    stderr=err,
                )
            try:
                yield Running(process, logs)
            finally:
                process.kill()
                process.wait()

    def run(self, *arguments: str, code: int = 0) -> str:
        with self.start(*arguments) as running:
            return running.finish(code)


def native(program: str, folder: Path) -> Program:
    """With none of the user's settings and variations."""
    return Program([str(Path(program).resolve())], folder, {"HOME": str(folder), "PATH": ""})
