"""Copies the manual into an archive's folder, as Markdown and as HTML. scripts/package runs this.

It runs last, since a link is kept only if the folder has its target. Links into the source become plain text.
"""

import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TEMPLATE = ROOT / "packaging/page.html"

# Where files of the repository are in an archive.
MOVED = {"projects": "examples", "assets/fonts/LICENSE.txt": "licenses/Inter.txt"}

# Code comes first, so that nothing in it is taken for a link.
LINK = re.compile(r"```.*?```|`[^`\n]*`|\[(?P<text>(?:[^\[\]]|\[[^\]]*\])*)\]\((?P<to>[^)\s]+)\)", re.DOTALL)


def html_of(page: Path) -> Path:
    return page.with_name("Manual.html") if page.name == "README.md" else page.with_suffix(".html")


def relink(page: Path, archive: Path) -> str:
    """`page` is relative to the root."""

    def replace(found: re.Match[str]) -> str:
        if not found["to"] or ":" in found["to"] or found["to"].startswith("#"):
            return found[0]
        file, mark, anchor = found["to"].partition("#")
        target = os.path.normpath(page.parent / file)
        if not (ROOT / target).exists():
            sys.exit(f"error: {page} links to {file}, which is not there")
        for old, new in MOVED.items():
            if Path(target).is_relative_to(old):
                target = new + target.removeprefix(old)
        if not (archive / target).exists():
            return found["text"]
        return f"[{found['text']}]({os.path.relpath(target, page.parent)}{mark}{anchor})"

    return LINK.sub(replace, (ROOT / page).read_text(encoding="utf-8"))


def plain(markup: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def to_html(markdown: str, page: Path) -> str:
    def with_anchor(heading: re.Match[str]) -> str:
        anchor = re.sub(r"[^\w\- ]", "", plain(heading[2]).lower()).replace(" ", "-")
        return f'<h{heading[1]} id="{anchor}">{heading[2]}</h{heading[1]}>'

    # The pages are our own, so the HTML in them is let through.
    body = subprocess.check_output(["cmark-gfm", "--unsafe", "-e", "table"], input=markdown, encoding="utf-8")
    body = re.sub(r"<h(\d)>(.*?)</h\d>", with_anchor, body)
    body = re.sub(r'(?<=href=")[^":#]+\.md(?=["#])', lambda link: str(html_of(Path(link[0]))), body)
    title = re.search(r"<h1.*?</h1>", body)
    fields = {
        "title": html.escape(plain(title[0])) if title else page.stem,
        "home": os.path.relpath("Manual.html", page.parent),
        "body": body,
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda field: fields[field[1]], TEMPLATE.read_text())


def main(archive: Path) -> None:
    shutil.copytree(ROOT / "docs", archive / "docs")
    shutil.copy(ROOT / "README.md", archive)
    for file in [archive / "README.md", *(archive / "docs").rglob("*.md")]:
        page = file.relative_to(archive)
        markdown = relink(page, archive)
        file.write_text(markdown, encoding="utf-8")
        html_of(file).write_text(to_html(markdown, page), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
