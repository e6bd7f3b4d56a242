"""A table's file as rows of cells, and the limits on its size."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.numbers import is_figure
from onboard.files.spaced import is_spaced, split_spaced

MAX_ROWS, MAX_CELLS, MAX_LINE_LENGTH = 100_000, 1_000_000, 100_000
MAX_ROW_CELLS = 16_384  # as wide as a spreadsheet
COMMENT = "# "  # with its space, or a row that starts with a spreadsheet's #VALUE! would be dropped unseen
_DELIMITERS = ";\t|,"  # a comma may be a decimal mark, so it parts the cells only where nothing else does
_NO_BREAK = re.compile(r"(?<!\d)\xa0|\xa0(?!\d)")  # between digits it marks thousands
_FULL_WIDTH = {0xFEE0 + code: code for code in range(ord("!"), ord("~") + 1)}
_PLAIN = {**_FULL_WIDTH, **str.maketrans("−–\u3000", "-- ", "\u200b\ufeff")}


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    sheet: str = ""  # where a table is made of several


def tidy(cell: str) -> str:
    return (cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_PLAIN))).strip()


def require_within_limits(path: Path, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        limit = f"{MAX_ROWS:,} rows" if rows > MAX_ROWS else f"{MAX_CELLS:,} cells"
        raise InputError(path, f"larger than the limit of {limit}. Copy the table alone to a new file.")


def split_text(path: Path, text: str) -> tuple[list[Row], str]:
    """The rows of a CSV file, and its delimiter."""
    require_within_limits(path, text.count("\n"), 0)
    lines = text.split("\n")
    if long := next((number for number, line in enumerate(lines, 1) if len(line) > MAX_LINE_LENGTH), None):
        problem = f"longer than the limit of {MAX_LINE_LENGTH:,} characters"
        raise InputError(path, f"line {long}: {problem}. Check that it is the right file.")
    # A quote in a comment must not swallow the rows after it.
    lines = ["" if line.startswith(COMMENT) else line for line in lines]
    sample = [line[:1000] for line in lines if line.strip()][:200]
    if is_spaced([tidy(line) for line in sample]):
        require_within_limits(path, 0, sum(len(line.split()) for line in lines))
        spaced = split_spaced(path, [_NO_BREAK.sub(" ", line.translate(_PLAIN)) for line in lines])
        return [Row(line, [tidy(cell) for cell in cells]) for line, cells in enumerate(spaced, 1)], " "
    delimiter = _delimiter(sample)
    require_within_limits(path, 0, text.count(delimiter))
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    try:
        return [Row(reader.line_num, [tidy(cell) for cell in cells]) for cells in reader], delimiter
    except csv.Error as error:
        raise InputError(path, f"line {reader.line_num}: {error}. Save the table again as CSV.") from None


def _delimiter(lines: list[str]) -> str:
    """Only lines with figures vote, so that a long title cannot outvote a short table."""
    votes = {
        mark: sum(any(is_figure(tidy(cell).strip('"')) for cell in line.split(mark)) for line in lines if mark in line)
        for mark in _DELIMITERS
    }
    return next((mark for mark in _DELIMITERS if 2 * votes[mark] > max(votes.values())), ",")
