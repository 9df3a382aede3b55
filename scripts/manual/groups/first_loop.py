"""docs/guides/first-loop.md and terminal.md."""

from drawing import around, column, comparison, save
from studio import INSPECTOR, LIBRARY, TIMELINE, VIEWPORT, WINDOW, Studio, studio
from terminal import typed
from workspace import Workspace


def make(workspace: Workspace) -> None:
    workspace.still("nautilus")
    workspace.still("mandala")
    with studio(workspace) as window:
        find_a_loop(window)
        export(window)
        go_further(window)
    save("first-loop/terminal.webp", typed(workspace, "flamereel info examples/ember.yaml"))
    commands = (
        "flamereel random -o one.flame --seed 3",
        "flamereel mutate one.flame -o two.flame --seed 2",
        "flamereel animate one.flame two.flame -o loop.yaml --hold 60 --morph 60",
        "flamereel check loop.yaml",
    )
    save("first-loop/commands.webp", typed(workspace, *commands))


def find_a_loop(window: Studio) -> None:
    window.pause_at(0)
    window.wait("the thumbnails", lambda state: not state["busy"])
    save("first-loop/start.webp", window.picture(WINDOW, "Open a file"), quality=70)

    window.click("Open a file")
    window.click("File nautilus.flame")
    dialog = window.span("The folder above", "Kind of file", margin=(14, 36, 14, 14))
    save("first-loop/open.webp", window.picture(dialog, "File nautilus.flame", "Open"))
    window.click("Open")
    window.wait("the flame", lambda state: not state["busy"])
    save("first-loop/still.webp", window.picture(VIEWPORT, "Make it loop"), quality=70)

    window.click("Make it loop")
    window.place("Six others")
    dialog = window.span("Take 0", "Take 5", "Use this take", margin=(12, 34, 12, 10))
    save("first-loop/takes.webp", window.picture(dialog, "Use this take"), quality=70)
    window.click("Use this take")

    window.pause_at(0)
    window.click("Flame")
    before = window.picture((*INSPECTOR[:3], 380), "Flame", "Modulate camera.zoom")
    window.click("Modulate camera.zoom")
    after = window.picture((*INSPECTOR[:3], 380), "Amount")
    save("first-loop/wave.webp", comparison({"Press the wave": before, "Set how far it moves": after}))
    window.press("Escape")

    window.wait("the green line", lambda state: any(last - first >= 60 for first, last in state["cached"]))
    save("first-loop/play.webp", window.picture((*TIMELINE[:3], 608), "Play or pause"))

    window.press("ctrl+s")
    dialog = window.span("File name", "Save", margin=(12, 6, 12, 12))
    save("first-loop/save.webp", window.picture(dialog, "Save"))
    window.press("Return")


def export(window: Studio) -> None:
    window.click("Export")
    window.choose("Export denoise", "On")
    window.fill("Export quality", "30")
    window.place("Estimated time")
    save(
        "first-loop/export.webp",
        window.picture(window.export_dialog(), window.span("Export quality", "Export denoise"), "Start the export"),
    )
    window.click("Start the export")
    window.wait("the export", lambda state: state["status"].startswith("Exported"))
    window.press("Escape")
    numbers = [0, 30, 60, 90]
    frames = window.workspace.frames("nautilus.gif", numbers, 220)
    save("first-loop/result.webp", comparison({f"Frame {n}": f for n, f in zip(numbers, frames, strict=True)}), 70)


def go_further(window: Studio) -> None:
    window.click("Xforms")
    window.click("Xform x2")
    window.click("Zoom out to all the triangles")
    picture = window.picture(around(VIEWPORT, INSPECTOR), "Xform x2", "Zoom out to all the triangles")
    save("first-loop/triangles.webp", picture, quality=70)

    window.press("ctrl+shift+o")
    window.enter("mandala.flame")
    window.wait("the thumbnail", lambda state: not state["busy"])
    picked = window.picture((*LIBRARY[:3], 210), "Add to loop")
    window.click("Add to loop")
    window.wait("the morph", lambda state: len(state["clips"]) >= 4 and not state["busy"])
    window.pause_at(0)
    save("first-loop/morph.webp", column([picked, window.picture(TIMELINE)]))
