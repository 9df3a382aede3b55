"""Writes a looping WebP in which one part moves.

Pillow's own writer keeps the blocks that change little from frame to frame, which leaves square stains on a flame.
So each frame is compressed by itself, and they are put into the container here.
"""

import io
from collections.abc import Sequence

from desktop.studio_driver import Point
from PIL import Image

QUALITY = 65
IS_ANIMATED = 2
REPLACES_PIXELS = 2


def animated_webp(first: Image.Image, parts: Sequence[Image.Image], corner: Point, fps: int) -> bytes:
    """Shows `first`, and then each of `parts` over it. Both numbers of their `corner` must be even."""
    header = chunk(b"VP8X", bytes([IS_ANIMATED, 0, 0, 0]) + numbers(first.width - 1, first.height - 1))
    for_ever = chunk(b"ANIM", bytes(6))
    frames = [frame(first, (0, 0), fps), *(frame(part, corner, fps) for part in parts)]
    return chunk(b"RIFF", b"WEBP" + header + for_ever + b"".join(frames))


def frame(image: Image.Image, corner: Point, fps: int) -> bytes:
    file = io.BytesIO()
    image.save(file, "WEBP", quality=QUALITY, method=6)
    place = numbers(corner[0] // 2, corner[1] // 2, image.width - 1, image.height - 1, 1000 // fps)
    return chunk(b"ANMF", place + bytes([REPLACES_PIXELS]) + file.getvalue()[len(b"RIFFsizeWEBP") :])


def chunk(name: bytes, contents: bytes) -> bytes:
    return name + len(contents).to_bytes(4, "little") + contents + bytes(len(contents) % 2)


def numbers(*values: int) -> bytes:
    return b"".join(value.to_bytes(3, "little") for value in values)
