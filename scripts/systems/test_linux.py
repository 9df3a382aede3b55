"""Tests the Linux archive. scripts/test-linux runs this, with the archive and a folder for screenshots."""

import configparser
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from desktop.waiting import expect

from pictures import frames
from program import Program
from runner import Runner, run_common_checks
from screen import open_screen


def it_adds_itself_to_the_menu(archive: Path, program: Program) -> None:
    environment = {**program.environment, "PATH": os.defpath}
    replace(program, command=[str(archive / "add-to-menu")], environment=environment).run()
    file = Path(environment["HOME"]) / ".local/share/applications/flamereel.desktop"
    subprocess.run(["desktop-file-validate", file], check=True)
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(file)
    entry = parser["Desktop Entry"]
    expect(entry["Exec"].startswith(f'"{archive}/flamereel"'), f"the entry starts {entry['Exec']}")
    expect(
        entry["Icon"] == f"{archive}/flamereel.png" and Path(entry["Icon"]).is_file(), f"its icon is {entry['Icon']}"
    )


def an_ffmpeg_beside_the_program_is_found(archive: Path, program: Program) -> None:
    beside = archive / "ffmpeg"
    beside.symlink_to(str(shutil.which("ffmpeg")))
    try:
        program.run("render", "examples/ember.yaml", "-o", "beside.mp4", "--size", "160x90", "--frames", "0-9")
    finally:
        beside.unlink()
    expect(len(frames(program.folder / "beside.mp4")) == 10, "the video lacks frames")


def main(packed: Path, screenshots: Path) -> None:
    runner = Runner()
    with tempfile.TemporaryDirectory() as name, open_screen(screenshots) as screen:
        home = Path(name).resolve()
        programs, work = home / "My programs", home / "work"
        programs.mkdir()
        work.mkdir()
        subprocess.run(["tar", "-xf", packed, "-C", programs], check=True)
        (archive,) = programs.iterdir()
        environment = {"HOME": str(home), "PATH": str(home / "nothing"), "DISPLAY": screen.display}
        program = Program([str(archive / "flamereel")], work, environment)
        run_common_checks(runner, archive, program, screen)
        runner.run(it_adds_itself_to_the_menu, archive, program)
        runner.run(an_ffmpeg_beside_the_program_is_found, archive, program)
    runner.finish()


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
