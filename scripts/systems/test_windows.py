"""Tests the Windows zip under Wine.

scripts/test-windows runs this, with the zip, the native program and a folder for screenshots.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from desktop.waiting import expect

from compare import compare_examples
from program import Program, native
from runner import Runner, run_common_checks
from screen import Screen, open_screen
from studio import open_studio
from wine import compile_c, open_prefix

# It leaves a file, and lists no encoder.
STAND_IN_FFMPEG = """
#include <stdio.h>
int main(void) { return fclose(fopen("ffmpeg-ran", "w")); }
"""


def it_has_no_dll(archive: Path) -> None:
    expect(not list(archive.rglob("*.dll")), "the zip has a DLL")


def an_ffmpeg_beside_the_program_is_found(archive: Path, program: Program) -> None:
    beside = archive / "ffmpeg.exe"
    compile_c(STAND_IN_FFMPEG, beside)
    try:
        said = program.run("render", "examples/ember.yaml", "-o", "beside.mp4", code=1)
    finally:
        beside.unlink()
    expect((program.folder / "ffmpeg-ran").exists() and "this ffmpeg lacks" in said, said)


def the_file_dialog_goes_to_another_drive(program: Program, screen: Screen) -> None:
    with open_studio(program, screen) as studio:
        studio.press("ctrl+o")
        for drive, folder in (("C", "Program Files"), ("D", "examples")):
            studio.click("Drives")
            studio.place(f"Item {drive}:\\")
            screen.screenshot("drives", studio.window)
            studio.click(f"Item {drive}:\\")
            studio.place(f"File {folder}")
        studio.click("Cancel")


def pictures_match_on_the_cpu(program: Program, linux: Program) -> None:
    compare_examples(program, linux, "cpu")


def pictures_match_through_opengl(program: Program, linux: Program) -> None:
    compare_examples(program, linux, "gl")


def main(packed: Path, native_program: str, screenshots: Path) -> None:
    runner = Runner()
    with (
        tempfile.TemporaryDirectory() as name,
        tempfile.TemporaryDirectory() as native_folder,
        open_screen(screenshots) as screen,
        open_prefix(Path(name), screen.display) as prefix,
    ):
        programs = prefix.drive_c / "Мои программы"
        subprocess.run(["unzip", "-q", packed, "-d", programs], check=True)
        (archive,) = programs.iterdir()
        program, linux = prefix.program(archive / "flamereel.exe"), native(native_program, Path(native_folder))
        runner.run(it_has_no_dll, archive)
        run_common_checks(runner, archive, program, screen)
        runner.run(the_file_dialog_goes_to_another_drive, program, screen)
        runner.run(an_ffmpeg_beside_the_program_is_found, archive, program)
        runner.run(pictures_match_on_the_cpu, program, linux)
        runner.run(pictures_match_through_opengl, program, linux)
    runner.finish()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]))
