"""Each link of the manual leads somewhere, and each page can be found."""

import re
from urllib.parse import unquote, urlsplit

from tests.manual.pages import ROOT, manual, read_page


def targets(page):
    """Links to other sites are not followed."""
    for link in page.links:
        if not (parts := urlsplit(link)).scheme:
            path = (page.path.parent / unquote(parts.path)).resolve() if parts.path else page.path
            yield link, path, unquote(parts.fragment)


def broken_links(pages):
    anchors = {page.path: page.anchors for page in pages}
    return [
        f"{page.path.name}: {link}"
        for page in pages
        for link, path, anchor in targets(page)
        if not path.exists() or (anchor and anchor not in anchors.get(path, ()))
    ]


def test_each_link_leads_to_a_file_and_a_heading():
    assert broken_links(manual()) == []


def test_a_missing_file_picture_or_heading_is_found(tmp_path):
    (tmp_path / "a.md").write_text(
        "# Ría, `adriza roll`\n\n## Twice\n\n## Twice\n\n```\n# A comment\n[code](gone.md)\n```\n\n"
        "[1](#ría-adriza-roll) [2](a.md#twice-1) [3](https://example.org/#x) [4](#a-comment) ![5](gone.svg)\n\n"
        "| Table |\n|---|\n| [6](a.md#twice-2) |\n"
    )
    assert broken_links([read_page(tmp_path / "a.md")]) == ["a.md: #a-comment", "a.md: gone.svg", "a.md: a.md#twice-2"]


def test_each_page_is_on_a_readers_path_and_each_other_file_is_linked():
    [contents] = [page for page in manual() if page.path == ROOT / "docs/README.md"]
    listed = {contents.path} | {path for _, path, _ in targets(contents)}
    linked = {path for page in manual() for _, path, _ in targets(page)}
    assert [
        path.name for path in (ROOT / "docs").iterdir() if path not in (listed if path.suffix == ".md" else linked)
    ] == []


def test_each_page_that_the_product_names_exists():
    sources = [
        path for folder in ("onboard", "sim", "bench", "config", "systemd") for path in (ROOT / folder).rglob("*")
    ]
    texts = [path.read_text() for path in sources if path.suffix in (".py", ".toml", ".j2", ".service", ".conf")]
    named = {name for text in texts for name in re.findall(r"\bdocs/[\w.-]+\.md", text)}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
