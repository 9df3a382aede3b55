"""What an unpacked program must do in a window."""

import json
import re

from desktop.waiting import eventually, expect

from pictures import frames, picture
from program import Program
from screen import Screen
from studio import open_studio

LOOP = """flamereel: 1
size: [160, 90]
loop: true
frames: 24
keys:
  - quality: 10
    camera: {scale: 40}
    palette: ['#ff8020', '#2080ff']
    xforms:
      a: {spherical: 0.7, affine: {scale: 0.8, x: -1.2, y: -0.5}}
      b: {julia: 1, color: 1, affine: {scale: 0.6, x: 0.5}, spin: 1}
"""

DISC = """flamereel: 1
size: [320, 180]
keys:
  - quality: 100
    camera: {scale: 100}
    tone: {highlight_power: -1}
    background: '#204060'
    palette: ['#c06020', '#c06020']
    xforms: {a: {blur: 0.4, post: {x: 0.6, y: -0.4}}}
"""


def edit_save_and_export(program: Program, screen: Screen, backend: str) -> None:
    name = f"моя 炎 {backend}/loop.yaml"
    project = program.folder / name
    project.parent.mkdir()
    project.write_text(LOOP)
    with open_studio(program, screen, program.absolute(name), "--backend", backend) as studio:
        # The camera's tool puts the triangles away.
        studio.press("c")
        studio.click("xforms.a.weight")
        studio.enter("2.5")
        studio.wait("the edit", lambda state: state["unsaved"])
        studio.press("ctrl+s")
        studio.wait("the save", lambda state: not state["unsaved"])
        expect("weight: 2.5" in project.read_text(), "the edit was not saved")

        studio.wait("the finished picture", lambda state: state["converged"])
        left, top, right, bottom = studio.place("Frame")
        width, height = right - left, bottom - top
        program.run("render", name, "-o", "view.png", "--size", f"{width}x{height}", "--backend", backend)
        rendered = picture(program.folder / "view.png")
        expect(rendered.mean() > 5, "the picture is dark")

        def shows_the_render() -> bool:
            seen = screen.screenshot(f"studio-{backend}", studio.window).part(left, top, width, height)
            return seen.distance(rendered) < 0.1

        eventually("the viewport to show what `render` gives", shows_the_render)

        studio.click("Export")
        studio.click("Start the export")
        studio.wait("the export", lambda state: state["status"].startswith("Exported"))
        screen.screenshot(f"export-{backend}", studio.window)
        shown = frames(project.with_suffix(".gif"))
        expect((len(shown), shown[0].width) == (24, 160) and shown[0].mean() > 5, "the GIF is not the loop")
        expect(not studio.state()["problems"], f"the studio reports {studio.state()['problems']}")


def the_studio_works_on_the_cpu(program: Program, screen: Screen) -> None:
    edit_save_and_export(program, screen, "cpu")


def the_studio_works_through_opengl(program: Program, screen: Screen) -> None:
    edit_save_and_export(program, screen, "gl")


def play_shows_what_render_does(program: Program, screen: Screen) -> None:
    (program.folder / "disc.yaml").write_text(DISC)
    program.run("render", "disc.yaml", "-o", "disc.png")
    rendered = picture(program.folder / "disc.png")
    for backend in ("cpu", "gl"):
        with program.start("play", "disc.yaml", "--size", "320x180", "--backend", backend, "--stats") as running:
            window = screen.focus("- flamereel play$")

            # The disc in any other place is more than ten levels away.
            def shows_the_disc(name: str = f"play-{backend}", window: str = window) -> bool:
                return screen.screenshot(name, window).distance(rendered, 4) < 2

            eventually(f"the disc on {backend}", shows_the_disc)
            screen.xdotool("key", "q")
            running.finish()
            stats = json.loads(re.findall(r"\{.*\}", running.stdout())[-1])
            expect(stats["frames"] > 0, f"no frames were counted: {stats}")


CHECKS = [the_studio_works_on_the_cpu, the_studio_works_through_opengl, play_shows_what_render_does]
