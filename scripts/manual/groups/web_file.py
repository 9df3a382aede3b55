"""docs/guides/web-file.md."""

from PIL import Image

from drawing import Box, around, comparison, save
from studio import LIBRARY, VIEWPORT, Studio, studio
from workspace import Workspace


def make(workspace: Workspace) -> None:
    with studio(workspace) as window:
        window.click("Example mandala")
        window.pause_at(0)
        window.wait("the thumbnails", lambda state: not state["busy"])
        save("web-file/open.webp", window.picture(around(LIBRARY, VIEWPORT), "Example mandala"), quality=70)
        export(window)
    fits = {"Fill the frame": "fill", "All of the picture": "inside"}
    shapes = {"The project": workspace.render("examples/orrery.yaml --size 320x180 --denoise")} | {
        caption: workspace.render(f"examples/orrery.yaml --size 180x180 --denoise --fit {fit}")
        for caption, fit in fits.items()
    }
    save("web-file/shapes.webp", comparison(shapes))

    workspace.run("flamereel render examples/mandala.yaml --frames 0 --size 180x180 --fit fill --transparent -o x.webp")
    with Image.open(workspace.folder / "x.webp") as clear:
        pages = {"On black": "black", "On a blue page": "#1c3566", "On a white page": "white"}
        laid = {name: Image.new("RGBA", clear.size, color) for name, color in pages.items()}
        save("web-file/transparent.webp", comparison({n: Image.alpha_composite(p, clear) for n, p in laid.items()}))


def rows(window: Studio, first: str, last: str) -> Box:
    """Some rows of the export dialog, with their labels."""
    left, _, right, _ = window.export_dialog()
    return left, window.place(first)[1] - 6, right, window.place(last)[3] + 6


def export(window: Studio) -> None:
    window.click("Export")
    window.click("Format")
    left, top, right, _ = window.export_dialog()
    listed = left, top, right, window.place("Format: WebM video (VP9)")[3] + 3
    save("web-file/format.webp", window.picture(listed, "Format"))
    window.click("Format: GIF loop")

    window.fill("Size 0", "480")
    save("web-file/size.webp", window.picture(rows(window, "Export projection", "Frames"), "Size 0"))
    window.choose("Export denoise", "On")
    save("web-file/denoise.webp", window.picture(rows(window, "Export quality", "File quality"), "Export denoise"))

    window.click("At most")
    window.fill("Size limit", "8")
    window.place("Estimated time")
    limit = window.span("At most", "Size limit")
    save("web-file/limit.webp", window.picture(window.export_dialog(below=23), limit))

    window.click("Preset name")
    window.enter("chat")
    left, top, right, _ = window.export_dialog()
    heading = left, top, right, window.place("Format")[3] + 2
    save("web-file/preset.webp", window.picture(heading, "Preset name", "Save the preset"))
    window.click("Save the preset")

    window.click("Start the export")
    window.wait("the export", lambda state: state["status"].startswith("Exported"))
    window.place("Estimated time")
    left, _, right, bottom = window.export_dialog(below=73)
    save("web-file/done.webp", window.picture((left, window.place("Time to wait")[1] - 6, right, bottom)))
