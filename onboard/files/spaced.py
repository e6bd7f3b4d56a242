"""Tables whose columns are parted by spaces, as programs print them."""

import re
from itertools import pairwise
from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.numbers import is_dash, is_figure

Word = tuple[int, int]  # where it starts and ends in its line

# What belongs to the word before it stays with it: (m), the F of 0.35 F, the t of 12 t, the angle of KN 10.
_WORD = re.compile(
    r"(?:KN (?=\d))?\S+(?:(?<=\d) (?:[FAPS°tl]|deg\.?|[cm]?m[234²³⁴]?|kg|ft)(?!\S))?(?: [(\[][^()\[\]]{0,40}[)\]])*"
)
_PHRASE = re.compile(r"\S+(?: \S+)*")
_RULE = re.compile(r"[\s=_*+-]*")


def _is_cell(word: str) -> bool:
    return (is_figure(word) and not word.endswith(",")) or is_dash(word)


def _figures(line: str) -> list[Word]:
    """Its cells, if it is two figures or more after any label."""
    words = [found.span() for found in _WORD.finditer(line)]
    first = len(words)
    while first and _is_cell(line[slice(*words[first - 1])]):
        first -= 1
    if len(words) - first < 2 or _RULE.fullmatch(line):
        return []
    return [(words[0][0], words[first - 1][1])] * bool(first) + words[first:]


def is_spaced(lines: list[str]) -> bool:
    """Most lines with several digits are figures with only spaces between them."""
    numeric = [line for line in lines if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))]
    spaced = [line for line in lines if not re.search(r"[;\t|]|, ", line) and _figures(line)]
    return len(spaced) > 1 and 2 * len(spaced) > len(numeric)


def split_spaced(path: Path, lines: list[str]) -> list[list[str]]:
    lines = ["" if _RULE.fullmatch(line) else line.expandtabs() for line in lines]
    figures = [_figures(line) for line in lines]
    width = max(map(len, figures))
    full = [words for words in figures if len(words) == width]
    columns = [(min(start for start, _ in each), max(end for _, end in each)) for each in zip(*full, strict=True)]
    aligned = all(left[1] < right[0] for left, right in pairwise(columns))
    first = next((index for index, words in enumerate(figures) if len(words) == width), 0)
    # Only what stands just above the figures can be headings, here or on a later page.
    heads = [line for line in lines[:first] if line][-3:]
    rows = []
    for index, (line, words) in enumerate(zip(lines, figures, strict=True)):
        ways = [words] if words else [[each.span() for each in way.finditer(line)] for way in (_PHRASE, _WORD)]
        ways += [[each.span() for each in re.finditer(r"\S+", line)]] * (not words)
        if exact := next((way for way in ways if len(way) == width), None):
            rows.append([line[start:end] for start, end in exact])
        elif (
            aligned
            and (words or (line in heads and len(ways[0]) > 1))
            and (cells := _placed(line, ways[bool(not words)], columns, bool(words)))
        ):
            rows.append(cells)
        elif words and index > first:
            problem = f"{len(words)} cells where other lines have {width}, and spaces do not show which are missing."
            raise InputError(path, f"line {index + 1}: {problem} Put a dash in each empty cell.")
        else:
            rows.append([line.strip()])
    return rows


def _placed(line: str, words: list[Word], columns: list[Word], are_figures: bool) -> list[str] | None:
    """Each word in the column that it stands over. A figure must stand over one alone."""
    if len(words) * len(columns) > 100_000:
        return None
    cells = [""] * len(columns)
    for start, end in words:
        overlaps = [min(end, right) - max(start, left) for left, right in columns]
        column = overlaps.index(max(overlaps))
        if are_figures and (cells[column] or sum(overlap > 0 for overlap in overlaps) != 1):
            return None
        cells[column] = f"{cells[column]} {line[start:end]}".strip()
    return cells
