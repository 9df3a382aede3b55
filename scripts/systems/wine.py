"""A new Wine prefix, in which a folder is the drive D."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from program import Program

# Rust's standard library takes its random numbers from this DLL, which Windows has and Wine 8 lacks.
RANDOM_NUMBERS = """
unsigned char __stdcall SystemFunction036(void *, unsigned long);
__declspec(dllexport) int __stdcall ProcessPrng(void *data, unsigned long long length) {
    return SystemFunction036(data, length);
}
"""


def compile_c(source: str, out: Path, *options: str) -> None:
    subprocess.run(["x86_64-w64-mingw32-gcc", "-x", "c", "-", "-o", out, *options], input=source.encode(), check=True)


@dataclass
class WindowsProgram(Program):
    def absolute(self, name: str) -> str:
        return "D:\\" + name.replace("/", "\\")


@dataclass
class Prefix:
    drive_c: Path
    drive_d: Path
    environment: dict[str, str]

    def program(self, file: Path) -> Program:
        """`file` is on the drive C. The program starts in D:\\."""
        name = "C:\\" + str(file.relative_to(self.drive_c)).replace("/", "\\")
        return WindowsProgram(["wine", name], self.drive_d, self.environment)


@contextmanager
def open_prefix(folder: Path, display: str) -> Iterator[Prefix]:
    root, drive_d = folder / "prefix", folder / "d"
    root.mkdir()
    drive_d.mkdir()
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": str(folder),
        "DISPLAY": display,
        "LC_ALL": "C.UTF-8",
        "WINEPREFIX": str(root),
        "WINEDEBUG": "-all",
        # Otherwise Wine offers to download .NET and a browser, and adds to the desktop's menus.
        "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=",
    }

    def run(*command: str, check: bool = True) -> None:
        quiet = subprocess.DEVNULL
        subprocess.run(command, env=environment, stdout=quiet, stderr=quiet, check=check, timeout=600)

    try:
        run("wine", "wineboot", "--init")
        run("wine", "winecfg", "-v", "win10")
        (root / "dosdevices/d:").symlink_to(drive_d)
        # Wine lists only the drives that it found when it started.
        run("wineserver", "--wait")
        run("wineserver", "--persistent")
        run("wine", "wineboot")
        library = root / "drive_c/windows/system32/bcryptprimitives.dll"
        if not library.exists():
            compile_c(RANDOM_NUMBERS, library, "-shared", "-ladvapi32")
        yield Prefix(root / "drive_c", drive_d, environment)
    finally:
        run("wineserver", "--kill", check=False)
        run("wineserver", "--wait", check=False)
