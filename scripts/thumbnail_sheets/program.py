"""Runs flamereel."""

import json
import os
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

REPOSITORY = Path(__file__).resolve().parents[2]
# With these flags the pictures are the same each time.
ONE_THREAD = ("--backend=cpu", "--threads=1")

Project = Mapping[str, object]


@dataclass(frozen=True)
class Program:
    path: str
    scratch: Path

    def run(self, *arguments: str) -> str:
        """Gives what it printed. Its home is empty, so that the user's own variations stay out of the manual."""
        environment = {**os.environ, "FLAMEREEL_HOME": str(self.scratch / "home")}
        done = subprocess.run(
            [self.path, *arguments], cwd=self.scratch, env=environment, capture_output=True, encoding="utf-8"
        )
        if done.returncode != 0:
            raise SystemExit(f"flamereel {' '.join(arguments)} failed:\n{done.stderr[-2000:]}")
        return done.stdout

    def render(self, projects: Sequence[Project]) -> list[Image.Image]:
        """Renders them all in one run of the program."""
        if not projects:
            return []
        lines = []
        for number, project in enumerate(projects):
            (self.scratch / f"{number}.yaml").write_text(json.dumps(project), encoding="utf-8")
            lines.append(f'open("{number}.yaml"); render("{number}.bmp");')
        (self.scratch / "all.rhai").write_text("\n".join(lines), encoding="utf-8")
        self.run("script", "all.rhai", *ONE_THREAD)
        return [Image.open(self.scratch / f"{number}.bmp").convert("RGB") for number in range(len(projects))]
