"""A folder that looks like an unpacked archive, in a home folder of its own."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from desktop.waiting import PATIENCE
from PIL import Image

REPOSITORY = Path(__file__).resolve().parents[2]


class Workspace:
    """Commands run in `folder`, and see nothing of the user's own settings, screen or sound."""

    def __init__(self, home: Path, display: str) -> None:
        self.home = home
        self.display = display
        self.folder = home / "flamereel"
        self.environment = {
            "HOME": str(home),
            "PATH": f"{home / '.bin'}{os.pathsep}{os.environ['PATH']}",
            "LANG": "C.UTF-8",
            "TERM": "xterm",
            "PULSE_SERVER": f"unix:{home / '.no-sound'}",
            "ALSA_CONFIG_PATH": os.devnull,
        }

    def run(self, line: str) -> str:
        """Runs a command to its end, and gives all that it printed. `line` is split as a shell would."""
        done = subprocess.run(
            shlex.split(line),
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=3 * PATIENCE,
        )
        if done.returncode != 0:
            raise RuntimeError(f"{line}: {done.stdout.decode()}")
        return done.stdout.decode()

    @contextmanager
    def running(self, line: str, log: str = ".log") -> Iterator[subprocess.Popen[bytes]]:
        """Runs a command for as long as the block lasts. What it prints goes to the file `log`."""
        with (self.folder / log).open("wb") as out:
            process = subprocess.Popen(
                shlex.split(line), cwd=self.folder, env=self.environment, stdin=subprocess.PIPE, stdout=out, stderr=out
            )
        try:
            yield process
        finally:
            process.terminate()
            # This closes its input too, which is what ends the cluster.
            process.communicate()

    def read(self, name: str) -> str:
        return (self.folder / name).read_text()

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text)

    def image(self, name: str) -> Image.Image:
        with Image.open(self.folder / name) as image:
            return image.convert("RGB")

    def render(self, arguments: str) -> Image.Image:
        """One frame, from the arguments of `flamereel render`."""
        self.run(f"flamereel render {arguments} --backend cpu -o .frame.png")
        return self.image(".frame.png")

    def frames(self, movie: str, numbers: list[int], width: int) -> list[Image.Image]:
        """Of a GIF or a video."""
        chosen = "+".join(f"eq(n,{number})" for number in numbers)
        filters = shlex.quote(f"select='{chosen}',scale={width}:-1:flags=lanczos")
        self.run(f"ffmpeg -v error -y -i {movie} -vf {filters} -fps_mode passthrough .frame-%d.png")
        return [self.image(f".frame-{index + 1}.png") for index in range(len(numbers))]

    def still(self, example: str) -> str:
        """Saves an example's first frame as a still flame, as the guides do. Gives the file's name."""
        self.run(f"flamereel convert examples/{example}.yaml --frame 0 -o {example}.flame")
        return f"{example}.flame"


@contextmanager
def unpacked(program: Path, home: Path, display: str) -> Iterator[Workspace]:
    """`home` shows in some pictures. It must not exist, and is removed at the end.

    `display` is the X display to make, such as `:71`, or empty for any that is free.
    """
    home.mkdir(mode=0o755)
    try:
        workspace = Workspace(home, display)
        shutil.copytree(REPOSITORY / "projects", workspace.folder / "examples")
        (home / ".bin").mkdir()
        (home / ".bin/flamereel").symlink_to(program)
        yield workspace
    finally:
        shutil.rmtree(home)
