"""docs/glossary.md."""

from PIL import Image

from drawing import comparison, save
from workspace import Workspace

# Three xforms, each of which halves the picture and has a colour of its own.
TRIANGLE = """
flamereel: 1
size: [200, 200]
supersample: 2
keys:
  - quality: 300
    camera: {scale: 85}
    tone: {brightness: 3, gamma: 3}
    estimator: {radius: 0}
    palette: ["#ff8c26", "#e83c8a", "#2fb4f0", "#7fe05a"]
    xforms:
      top: {color: 0, color_speed: 0.9, linear: 1, affine: {scale: 0.5, y: -0.45}}
      left: {color: 0.33, color_speed: 0.9, linear: 1, affine: {scale: 0.5, x: -0.5, y: 0.45}}
      right: {color: 0.67, color_speed: 0.9, linear: 1, affine: {scale: 0.5, x: 0.5, y: 0.45}}
"""


def make(workspace: Workspace) -> None:
    def edited(text: str, old: str, new: str, flags: str = "") -> Image.Image:
        if old not in text:
            raise ValueError(f"the project has no {old!r}")
        workspace.write("edited.yaml", text.replace(old, new))
        return workspace.render(f"edited.yaml {flags}")

    def triangles(name: str, old: str, first: str, edits: dict[str, str]) -> None:
        images = {caption: edited(TRIANGLE, old, new) for caption, new in ({first: old} | edits).items()}
        save(f"glossary/{name}.webp", comparison(images))

    fourth = "xforms:\n      middle: {color: 1, color_speed: 1, linear: 1, affine: {scale: 0.25, y: 0.2}}"
    triangles("xform", "xforms:", "Three xforms", {"A fourth, in green": fourth})
    moves = {
        "Orange moved": "scale: 0.5, x: 0.35, y: -0.45",
        "Orange shrunk": "scale: 0.3, y: -0.45",
        "Orange turned": "scale: 0.5, rotate: 35, y: -0.45",
    }
    triangles("affine", "scale: 0.5, y: -0.45", "As it was", moves)
    variations = {"swirl": "swirl: 1", "spherical": "spherical: 0.35", "julia": "julia: 1"}
    triangles("variation", "linear: 1", "linear", variations)
    rules = {
        "Orange never after orange": "top: {xaos: {top: 0}, ",
        "Orange never after blue": "right: {xaos: {top: 0}, ",
    }
    plain = {"No xaos": edited(TRIANGLE, "", "")}
    ruled = {caption: edited(TRIANGLE, rule.split("xaos")[0], rule) for caption, rule in rules.items()}
    save("glossary/xaos.webp", comparison(plain | ruled))

    ember, tide = (workspace.read(f"examples/{name}.yaml") for name in ("ember", "tide"))
    unsmoothed = "estimator: {radius: 6, curve: 0.6}", "estimator: {radius: 0}"
    grains = {
        f"Quality {quality}": edited(ember, *unsmoothed, f"--quality {quality}").crop((130, 40, 390, 220))
        for quality in (5, 50, 500)
    }
    save("glossary/quality.webp", comparison(grains))

    small = "--size 240x180 --fit fill --quality 200 --denoise"
    own = ember[ember.index("palette:") :]
    palettes = {name: edited(ember, own, f"palette: {name}", small) for name in ("ember", "glacier", "aurora")}
    save("glossary/palette.webp", comparison(palettes), quality=70)

    shutters = {
        f"Shutter {width}": edited(tide, "quality: 60", f"shutter: {{width: {width}}}", "--frames 37 --quality 200")
        for width in (0, 1, 4)
    }
    save("glossary/shutter.webp", comparison({k: image.crop((280, 20, 520, 200)) for k, image in shutters.items()}))

    workspace.run(f"flamereel animate {workspace.still('tide')} {workspace.still('nautilus')} -o morph.yaml --hold 0")
    moments = {"Tide": 0, "A third of the way": 40, "Two thirds": 80, "Nautilus": 120}
    morph = {name: workspace.render(f"morph.yaml --frames {n} --size 220x124") for name, n in moments.items()}
    save("glossary/morph.webp", comparison(morph), quality=70)
