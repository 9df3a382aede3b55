"""docs/denoising.md."""

from drawing import comparison, save
from workspace import Workspace

LOOKS = {
    "Quality 20": "--quality 20",
    "Quality 20, denoised": "--quality 20 --denoise",
    "Quality 2,000": "--quality 2000",
}


def make(workspace: Workspace) -> None:
    whole = {caption: workspace.render(f"examples/ember.yaml --frames 0 {look}") for caption, look in LOOKS.items()}
    save("denoising.png", comparison({caption: image.crop((0, 0, 280, 180)) for caption, image in whole.items()}))
