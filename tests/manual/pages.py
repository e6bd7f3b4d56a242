"""The README and the pages of docs/, read as GitHub reads them."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

from tests.support.common import TESTS

ROOT = TESTS.parent


@dataclass(frozen=True)
class Page:
    path: Path
    anchors: set[str]
    links: list[str]
    code: list[str]  # each span of code, and each line of a block


def read_page(path):
    blocks = MarkdownIt().enable("table").parse(path.read_text())
    spans = [span for block in blocks for span in block.children or ()]
    titles = [blocks[at + 1] for at, block in enumerate(blocks) if block.type == "heading_open"]
    slugs = Counter(_slug("".join(span.content for span in title.children)) for title in titles)
    listings = [block.content.replace("\\\n", " ") for block in blocks if block.type in ("fence", "code_block")]
    return Page(
        path,
        anchors={f"{slug}-{repeat}" if repeat else slug for slug, count in slugs.items() for repeat in range(count)},
        links=[link for span in spans if (link := span.attrGet("href") or span.attrGet("src"))],
        code=[span.content for span in spans if span.type == "code_inline"] + "\n".join(listings).splitlines(),
    )


def _slug(title):
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


@cache
def manual():
    return [read_page(path) for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))]
