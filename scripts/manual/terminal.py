"""Draws commands, and what they really printed, as a terminal shows them."""

import re
import shlex
import textwrap

from PIL import Image, ImageDraw, ImageFont

from drawing import BACKGROUND, TEXT
from workspace import Workspace

COLUMNS = 92
LINE_HEIGHT = 20
MARGIN = 12
COMMAND = "#ffb347"


def typed(workspace: Workspace, *commands: str, prefix: str = "") -> Image.Image:
    """Runs each command on a pseudo-terminal, so that a line of progress is overwritten as it is for the reader.

    `prefix` is a command that runs the others, and is not shown.
    """
    wrapped = {command: f"{prefix} script -qec {shlex.quote(command)} /dev/null" for command in commands}
    return transcript([(command, workspace.run(wrapped[command])) for command in commands])


def transcript(exchanges: list[tuple[str, str]]) -> Image.Image:
    """From each command and its output."""
    lines: list[tuple[str, str]] = []
    for command, output in exchanges:
        lines += [(line, COMMAND) for line in wrap(f"$ {command}")]
        lines += [(line, TEXT) for printed in output.split("\n") for line in wrap(left_on_screen(printed))]
    font = ImageFont.truetype("DejaVuSansMono.ttf", 14)
    size = round(font.getlength("m") * COLUMNS) + 2 * MARGIN, LINE_HEIGHT * len(lines) + 2 * MARGIN
    image = Image.new("RGB", size, BACKGROUND)
    for index, (line, color) in enumerate(lines):
        ImageDraw.Draw(image).text((MARGIN, MARGIN + LINE_HEIGHT * index), line, color, font)
    return image


def left_on_screen(line: str) -> str:
    return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", line.rstrip("\r").split("\r")[-1])


def wrap(line: str) -> list[str]:
    return textwrap.wrap(line, COLUMNS, break_on_hyphens=False)
