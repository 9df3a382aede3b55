"""What an unpacked archive must hold, beside the program."""

import html
import re
from pathlib import Path
from urllib.parse import unquote

from desktop.waiting import expect


def it_has_its_licences(archive: Path) -> None:
    for name in ("LICENSE-MIT", "LICENSE-APACHE", "licenses/Inter.txt"):
        expect((archive / name).is_file(), f"{name} is missing")
    libraries = (archive / "licenses/libraries.txt").read_text(encoding="utf-8")
    for words in ("\nimgui-sys ", "Omar Cornut", "Lucide", "\nsymphonia ", "Mozilla Public License"):
        expect(words in libraries, f"the libraries' licences lack {words!r}")


def every_link_of_the_manual_leads_somewhere(archive: Path) -> None:
    pages = {page.resolve(): page.read_text(encoding="utf-8") for page in archive.rglob("*.html")}
    expect(len(pages) == len(list(archive.rglob("*.md"))) > 20, f"there are {len(pages)} pages of HTML")
    broken = []
    for page, text in pages.items():
        for link in re.findall(r'(?:href|src)="([^":]*)"', text):
            file, _, anchor = unquote(html.unescape(link)).partition("#")
            target = (page.parent / file).resolve() if file else page
            if not target.exists() or (anchor and f'id="{anchor}"' not in pages.get(target, "")):
                broken.append(f"{page.name}: {link}")
    expect(not broken, f"broken links: {broken}")


CHECKS = [it_has_its_licences, every_link_of_the_manual_leads_somewhere]
