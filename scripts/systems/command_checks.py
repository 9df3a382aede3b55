"""What an unpacked program must do from the command line. Its folder has a copy of the archive's `examples`."""

import re
import shutil
import textwrap

from desktop.waiting import eventually, expect

from pictures import frames, picture
from program import Program

SMALL = ["--size", "160x90", "--quality", "10"]


def doctor_passes(program: Program) -> None:
    said = program.run("doctor")
    print(textwrap.indent(said, "    "))
    expect("checks on the CPU" in said and "checks on llvmpipe" in said, "a back end was not checked")


def an_example_becomes_a_gif_within_a_size(program: Program) -> None:
    program.run("render", "examples/ember.yaml", "-o", "ember.gif", "--max-size", "400K", *SMALL)
    file = program.folder / "ember.gif"
    shown = frames(file)
    expect(file.stat().st_size <= 400_000, f"the GIF has {file.stat().st_size} bytes")
    expect(len(shown) >= 30 and shown[0].mean() > 5, "the GIF is short or dark")


def a_still_flame_becomes_a_loop(program: Program) -> None:
    program.run("convert", "examples/bloom.yaml", "--frame", "0", "-o", "still.flame")
    program.run("animate", "still.flame", "-o", "moving.yaml", "--hold", "24", "--seed", "1")
    program.run("render", "moving.yaml", "-o", "moving.gif", "--size", "160x90", "--quality", "100")
    shown = frames(program.folder / "moving.gif")
    expect(len(shown) == 24, f"the loop has {len(shown)} frames")
    seam, far = shown[0].distance(shown[-1], 8), max(shown[0].distance(other, 8) for other in shown)
    expect(far > 1 and seam < far, f"the loop moves by {far:.2f} levels, and its seam is {seam:.2f}")


def a_killed_render_resumes(program: Program) -> None:
    def render(folder: str) -> list[str]:
        options = ["--size", "320x180", "--frames", "0-39", "--backend", "cpu", "--threads", "1"]
        return ["render", "examples/ember.yaml", "-o", f"{folder}/##.png", *options]

    def written(folder: str) -> list[bytes]:
        return [file.read_bytes() for file in sorted((program.folder / folder).glob("[0-9][0-9].png"))]

    with program.start(*render("resumed")):
        eventually("three frames", lambda: len(written("resumed")) >= 3)
    done = len(written("resumed"))
    expect(done < 40, "the render ended before it was killed")
    said = program.run(*render("resumed"))
    expect(re.search(rf"resuming after {done} frames", said), f"{done} frames were there, and it said: {said}")
    program.run(*render("whole"))
    expect(len(written("whole")) == 40 and written("resumed") == written("whole"), "the resumed frames differ")


def paths_may_have_spaces_and_any_script(program: Program) -> None:
    folder, name = "мои работы/火焰 作品", "пламя 炎"
    (program.folder / folder).mkdir(parents=True)
    shutil.copy(program.folder / "examples/ember.yaml", program.folder / folder / f"{name}.yaml")
    stem = program.absolute(f"{folder}/{name}")
    program.run("render", "examples/ember.yaml", "-o", "plain.png", "--backend", "cpu", *SMALL)
    program.run("render", f"{stem}.yaml", "-o", f"{stem}.png", "--backend", "cpu", *SMALL)
    same = picture(program.folder / folder / f"{name}.png") == picture(program.folder / "plain.png")
    expect(same, "the picture depends on its path")

    program.run("render", f"{stem}.yaml", "-o", program.absolute(f"{folder}/кадры 帧/#.png"), "--frames", "0-3", *SMALL)
    program.run("encode", program.absolute(f"{folder}/кадры 帧"), "-o", f"{stem}.apng")
    expect(len(frames(program.folder / folder / f"{name}.apng")) == 4, "the APNG lacks frames")

    piece = f'flamereel: 2\nclips:\n  one: {{file: "{folder}/{name}.yaml", length: 4}}\n'
    (program.folder / "piece.yaml").write_text(piece, encoding="utf-8")
    program.run("render", "piece.yaml", "-o", "piece.y4m", "--strict", *SMALL)
    expect(frames(program.folder / "piece.y4m")[3].mean() > 5, "the linked clip is dark")

    said = program.run("info", f"{stem} 2.yaml", code=1)
    expect(f"{name} 2.yaml" in said, f"the error does not name the file: {said}")


def video_asks_for_ffmpeg(program: Program) -> None:
    said = program.run("render", "examples/ember.yaml", "-o", "ember.mp4", *SMALL, code=1)
    expect("needs ffmpeg" in said, said)


CHECKS = [
    doctor_passes,
    an_example_becomes_a_gif_within_a_size,
    a_still_flame_becomes_a_loop,
    a_killed_render_resumes,
    paths_may_have_spaces_and_any_script,
    video_asks_for_ffmpeg,
]
