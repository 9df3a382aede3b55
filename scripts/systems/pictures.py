"""Reads pictures, by way of ffmpeg, and measures how far apart they are."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from desktop.waiting import expect


@dataclass
class Picture:
    width: int
    height: int
    rgb: bytes

    def mean(self) -> float:
        return sum(self.rgb) / len(self.rgb)

    def distance(self, other: "Picture", block: int = 1) -> float:
        """The mean difference of the averages of square blocks, in levels of 255."""
        expect((self.width, self.height) == (other.width, other.height), "the pictures differ in size")
        sums: dict[tuple[int, int, int], int] = {}
        for index, (own, theirs) in enumerate(zip(self.rgb, other.rgb, strict=True)):
            y, x = divmod(index // 3, self.width)
            cell = (x // block, y // block, index % 3)
            sums[cell] = sums.get(cell, 0) + own - theirs
        return sum(map(abs, sums.values())) / len(self.rgb)

    def part(self, left: int, top: int, width: int, height: int) -> "Picture":
        starts = (3 * (y * self.width + left) for y in range(top, top + height))
        return Picture(width, height, b"".join(self.rgb[start : start + 3 * width] for start in starts))


def frames(file: Path) -> list[Picture]:
    source = ["-v", "error", "-i", f"file:{file}"]
    size = subprocess.check_output(["ffprobe", *source, "-show_entries", "stream=width,height", "-of", "csv=p=0"])
    width, height = map(int, size.split(b",")[:2])
    raw = ["-fps_mode", "passthrough", "-pix_fmt", "rgb24", "-f", "rawvideo", "-"]
    rgb, length = subprocess.check_output(["ffmpeg", "-nostdin", *source, *raw]), 3 * width * height
    return [Picture(width, height, rgb[start : start + length]) for start in range(0, len(rgb), length)]


def picture(file: Path) -> Picture:
    (only,) = frames(file)
    return only
