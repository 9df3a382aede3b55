"""Lays thumbnails out on a contact sheet, each above its name."""

import math

from PIL import Image, ImageDraw, ImageFont

from .program import REPOSITORY

SIDE = 116
COLUMNS = 7
GAP = 6
LABEL_HEIGHT = 20
FONT = REPOSITORY / "assets/fonts/Inter-Regular.otf"


def contact_sheet(tiles: list[tuple[str, Image.Image]]) -> Image.Image:
    across, down = SIDE + GAP, SIDE + LABEL_HEIGHT + GAP
    sheet = Image.new("RGB", (COLUMNS * across + GAP, math.ceil(len(tiles) / COLUMNS) * down + GAP), "#242424")
    pen = ImageDraw.Draw(sheet)
    fonts = [ImageFont.truetype(FONT, size) for size in (13, 12, 11, 10, 9)]
    for number, (label, picture) in enumerate(tiles):
        row, column = divmod(number, COLUMNS)
        left, top = GAP + column * across, GAP + row * down
        sheet.paste(picture, (left, top))
        font = next((font for font in fonts if font.getlength(label) <= SIDE + 2), fonts[-1])
        pen.text((left + SIDE / 2, top + SIDE + 14), label, fill="#f0f0f0", font=font, anchor="ms")
    return sheet
