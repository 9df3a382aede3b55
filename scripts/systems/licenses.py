"""Prints the licences of the libraries in a build. scripts/package runs this.

The arguments are two files: what `cargo metadata` says, and `cargo tree`'s list of the crates that are linked.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SUPPLIED = ROOT / "packaging/licenses"
NOTICE = re.compile(r"(licen[cs]e|unlicense|copying|copyright|notice)(?!.*\.rs$)", re.IGNORECASE)

PREFACE = """The libraries in flamereel

flamereel is built from the libraries below, unchanged, and from the Rust standard library, which is copyright The Rust
Project Contributors and is offered under the MIT licence or the Apache License 2.0. The source of each library is in
the Rust crate of that name and version, and at the address given. The numbers refer to the texts after the list.
"""

Crate = dict[str, Any]


def standard_text(licence: str) -> str | None:
    if licence == "MIT":
        # All but our own copyright line.
        return (ROOT / "LICENSE-MIT").read_text().split("\n\n", 1)[1]
    file = ROOT / "LICENSE-APACHE" if licence == "Apache-2.0" else SUPPLIED / f"{licence}.txt"
    return file.read_text() if file.exists() else None


def texts_of(crate: Crate) -> list[str]:
    """Those in the crate and in the code that it bundles. A crate with none gets the standard text of its licence."""
    folder = Path(crate["manifest_path"]).parent
    files = [file for file in sorted(folder.rglob("*")) if file.is_file() and NOTICE.match(file.name)]
    files += SUPPLIED.glob(f"{crate['name']}.txt")
    if files:
        return [file.read_text(encoding="utf-8", errors="replace") for file in files]
    offered = [text for name in re.split(r" OR |/", crate["license"]) if (text := standard_text(name))]
    if not offered:
        sys.exit(f"error: {crate['name']} has no licence text: put one in packaging/licenses/{crate['name']}.txt")
    return offered


def report(crates: list[Crate]) -> str:
    # Many crates have the same text, broken into other lines.
    texts: dict[str, tuple[int, str]] = {}
    entries = []
    for crate in crates:
        numbers = {texts.setdefault("".join(text.split()), (len(texts) + 1, text))[0] for text in texts_of(crate)}
        authors = ", ".join(re.sub(r"\s*<.*>", "", author) for author in crate["authors"])
        lines = [
            f"{crate['name']} {crate['version']}: {crate['license']}",
            f"Copyright {authors or 'its contributors'}",
            crate["repository"] or crate["homepage"],
            "Texts " + ", ".join(map(str, sorted(numbers))),
        ]
        entries.append("\n    ".join(filter(None, lines)))
    bodies = [f"{'=' * 30} Text {number} {'=' * 30}\n\n{text.strip()}" for number, text in texts.values()]
    return "\n\n".join([PREFACE, *entries, *bodies]) + "\n"


def main(metadata: Path, tree: Path) -> None:
    linked = {tuple(line.split()[:2]) for line in tree.read_text().splitlines()}
    crates = json.loads(metadata.read_bytes())["packages"]
    chosen = [crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]
    if len(chosen) != len(linked) - 1:
        sys.exit(f"error: {len(linked) - 1} libraries are linked, but {len(chosen)} were found")
    sys.stdout.buffer.write(report(sorted(chosen, key=lambda crate: crate["name"])).encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
