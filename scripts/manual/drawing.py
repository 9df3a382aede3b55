"""Crops, outlines, captions and saves pictures."""

from collections.abc import Sequence

from desktop.studio_driver import Box
from PIL import Image, ImageDraw, ImageFont

from workspace import REPOSITORY

IMAGES = REPOSITORY / "docs/images"
BACKGROUND = "#16171b"
TEXT = "#e6e7ea"
# The studio has no control of this colour.
OUTLINE = "#ff3df0"
GAP = 6
CAPTION_HEIGHT = 28


def around(*boxes: Box, margin: int = 0) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return min(left) - margin, min(top) - margin, max(right) + margin, max(bottom) + margin


def outlined(image: Image.Image, *boxes: Box) -> Image.Image:
    image = image.copy()
    for box in boxes:
        ImageDraw.Draw(image).rounded_rectangle(within(image, around(box, margin=4)), 7, outline=OUTLINE, width=3)
    return image


def within(image: Image.Image, box: Box) -> Box:
    return max(box[0], 0), max(box[1], 0), min(box[2], image.width), min(box[3], image.height)


def cropped(image: Image.Image, box: Box) -> Image.Image:
    return image.crop(within(image, box))


def captioned(image: Image.Image, caption: str) -> Image.Image:
    page = Image.new("RGB", (image.width, image.height + CAPTION_HEIGHT), BACKGROUND)
    page.paste(image)
    font = ImageFont.truetype(REPOSITORY / "assets/fonts/Inter-Regular.otf", 15)
    ImageDraw.Draw(page).text((image.width / 2, image.height + CAPTION_HEIGHT / 2), caption, TEXT, font, "mm")
    return page


def row(images: Sequence[Image.Image]) -> Image.Image:
    size = sum(image.width + GAP for image in images) - GAP, max(image.height for image in images)
    page = Image.new("RGB", size, BACKGROUND)
    left = 0
    for image in images:
        page.paste(image, (left, 0))
        left += image.width + GAP
    return page


def column(images: Sequence[Image.Image]) -> Image.Image:
    turn = Image.Transpose.TRANSPOSE
    return row([image.transpose(turn) for image in images]).transpose(turn)


def comparison(images: dict[str, Image.Image]) -> Image.Image:
    """Side by side, each over its caption."""
    return row([captioned(image, caption) for caption, image in images.items()])


def save(name: str, image: Image.Image, quality: int = 82) -> None:
    """`name` is a PNG or a WebP under docs/images. A WebP of few colours, such as text, is lossless."""
    path = IMAGES / name
    path.parent.mkdir(exist_ok=True)
    image.save(path, quality=quality, method=6, lossless=image.getcolors(1024) is not None, optimize=True)
    print(f"{name}: {path.stat().st_size // 1000} kB", flush=True)
