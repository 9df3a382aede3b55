"""docs/guides/piece-to-music.md, and the picture of the whole studio."""

from desktop.studio_driver import middle

from drawing import Box, around, comparison, save
from material import batch, song
from studio import INSPECTOR, LIBRARY, TIMELINE, VIEWPORT, WINDOW, Studio, studio
from workspace import Workspace


def make(workspace: Workspace) -> None:
    song(workspace)
    with studio(workspace, batch(workspace, ["ember", "nautilus", "mandala", "silk", "orrery", "tide"])) as window:
        lay_out(window)
        polish(window)
        export(window)


def lay_out(window: Studio) -> None:
    window.wait("the thumbnails", lambda state: not state["busy"])
    window.click("Candidate 0")
    for index in (1, 2, 3):
        window.ctrl_click(f"Candidate {index}")
    save("piece-to-music/pick.webp", window.picture((*LIBRARY[:3], 376), "Cut on beats"))

    window.click("Cut on beats")
    dialog = window.span("Load the music", margin=(10, 70, 218, 8))
    save("piece-to-music/music.webp", window.picture(dialog, "Load the music"))
    window.click("Load the music")
    window.enter("song.flac")
    dialog = window.span("Beats for each", "Lay them out", margin=(12, 32, 12, 10))
    save("piece-to-music/beats.webp", window.picture(dialog, "Beats for each", "Lay them out"))
    window.click("Lay them out")
    window.wait("the loops", lambda state: state["undo"] == "Make it loop" and not state["busy"])
    save("piece-to-music/clips.webp", window.picture(TIMELINE, "Tempo button"))

    square = "Transition of Nautilus"
    window.drag(square, window.at_frame(161, square))
    save("piece-to-music/transition.webp", window.picture((150, 490, 720, 720), square))
    window.click("Item Dissolve")


def polish(window: Studio) -> None:
    window.click("Effects")
    window.click("Add an effect")
    window.wait("the thumbnails", lambda state: not state["busy"])
    dialog = window.span("New effect bloom", "New effect lut", "New effect fade", margin=(12, 32, 12, 8))
    save("piece-to-music/effect.webp", window.picture(dialog, "New effect bloom"), quality=70)
    window.click("New effect bloom")
    window.fill("effects.bloom.amount", "0.1")

    panel = (*INSPECTOR[:3], 350)
    before = window.picture(panel, "Modulate effects.bloom.amount")
    window.click("Modulate effects.bloom.amount")
    window.choose("Wave", "sound")
    window.choose("Follow", "bass")
    window.fill("Amount", "0.3")
    after = window.picture(panel, window.span("Wave", "Follow"))
    save("piece-to-music/sound.webp", comparison({"Press the wave": before, "Make it follow the bass": after}))
    window.press("Escape")

    window.click("Fade out")
    window.wait("the thumbnails", lambda state: not state["busy"])
    save("piece-to-music/fade.webp", window.picture((*INSPECTOR[:3], 290), "Fade out"))

    window.pause_at(50)
    window.click("Clip Ember")
    window.wait("the green line", lambda state: any(last - first >= 45 for first, last in state["cached"]))
    save("piece-to-music/play.webp", window.picture(TIMELINE, "Play or pause"))
    # With every fourth level, the PNG is a third smaller and looks the same.
    save("studio.png", window.picture(WINDOW).point(lambda level: min(255, (level + 2) // 4 * 4)))

    window.pause_at(320)
    window.drag("Candidate 5", middle(window.place("Picture")))
    window.wait("the layer", lambda state: len(state["clips"]) == 5 and not state["busy"])
    window.click("Clip")
    window.fill("clips.Tide.scale", "1.5")
    picture = window.picture(around(LIBRARY, VIEWPORT, INSPECTOR), "Candidate 5", "Set it moving")
    save("piece-to-music/layer.webp", picture, quality=70)


def export(window: Studio) -> None:
    window.press("ctrl+s")
    window.press("Return")
    window.click("Export")
    window.fill("Size 0", "320")
    window.fill("Export quality", "10")
    window.choose("Export denoise", "On")
    window.place("Estimated time")
    draft: list[str | Box] = [window.span("Size 0", "Size 1"), "Export quality", "Start the export"]
    save("piece-to-music/export.webp", window.picture(window.export_dialog(), *draft))
    window.click("Start the export")
    window.wait("the export", lambda state: state["status"].startswith("Exported"))
    seconds = [2, 7, 11, 15]
    frames = window.workspace.frames("my-flames.mp4", [30 * second for second in seconds], 220)
    save("piece-to-music/result.webp", comparison({f"{s} s": f for s, f in zip(seconds, frames, strict=True)}), 70)
