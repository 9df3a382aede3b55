"""The README's first picture: a still flame, beside the loop that `animate` makes of it."""

from animated_webp import animated_webp
from drawing import GAP, IMAGES, comparison
from workspace import Workspace

NAME = "still-to-loop.webp"
FRAMES = 90
FPS = 20
LOOK = "--size 400x224 --quality 150 --denoise"


def make(workspace: Workspace) -> None:
    flame = workspace.still("orrery")
    workspace.run(f"flamereel animate {flame} -o loop.yaml --hold {FRAMES}")
    workspace.run(f"flamereel render loop.yaml -o frames/##.png {LOOK}")
    still = workspace.render(f"{flame} {LOOK}")
    frames = [workspace.image(f"frames/{number:02}.png") for number in range(FRAMES)]
    first = comparison({"A still flame": still, "The loop that flamereel finds": frames[0]})
    size = (IMAGES / NAME).write_bytes(animated_webp(first, frames[1:], (still.width + GAP, 0), FPS))
    print(f"{NAME}: {size // 1000} kB")
