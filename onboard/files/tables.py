"""The one reader of CSV tables, as spreadsheets save them."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.text import read_text
from onboard.physics import Floats

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_COMMENT = "# "  # with its space, or a row that starts with a spreadsheet's #VALUE! would be dropped unseen
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    path: Path
    header: Row
    rows: list[Row]
    delimiter: str

    @cached_property
    def headings(self) -> list[str]:
        return [re.sub(r"[\s-]+", "_", cell.lower()) for cell in self.header.cells]

    def columns(self, names: Sequence[str]) -> list[Floats]:
        """The named columns, with a number in every row. Other columns are ignored."""
        if wrong := [name for name in names if self.headings.count(name) != 1]:
            problem = f"line {self.header.line}: missing or repeated column {', '.join(wrong)}."
            raise InputError(self.path, f"{problem} The header should name {', '.join(names)}, once each.")
        return [np.array([self.number(row, self.headings.index(name)) for row in self.rows]) for name in names]

    def number(self, row: Row, column: int, blank: float | None = None) -> float:
        cell = row.cells[column] if column < len(row.cells) else ""
        if not cell and blank is not None:
            return blank
        place = f"line {row.line}, column {column + 1}"
        if not _NUMBER.fullmatch(cell) or not math.isfinite(value := float(cell.replace(",", "."))):
            raise InputError(self.path, f"{place}: {cell!r:.40} is not a number. Write a plain number, with no unit.")
        if "." in cell and self._point_is_doubtful:
            raise InputError(
                self.path,
                f"{place}: the point in {cell} could mark decimals or thousands. "
                "Use one decimal mark throughout, and no thousands mark.",
            )
        return value

    @cached_property
    def _point_is_doubtful(self) -> bool:
        numbers = [cell for row in self.rows for cell in row.cells if _NUMBER.fullmatch(cell)]
        if any("," in cell for cell in numbers):
            return True
        pointed = [cell for cell in numbers if "." in cell]
        return self.delimiter == ";" and bool(pointed) and all(map(_MAY_BE_THOUSANDS.fullmatch, pointed))


def read_sheet(path: Path) -> Sheet:
    """The table in a file, less any title, comments and blank rows."""
    text = read_text(path)
    # A comma may be a decimal mark, so it parts the cells only where nothing else does.
    lines = [line for line in text.split("\n") if line.strip() and not line.startswith(_COMMENT)]
    delimiter = next((mark for mark in ";\t|" if 2 * sum(mark in line for line in lines) > len(lines)), ",")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, [cell.strip().replace("−", "-") for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(path, f"line {reader.line_num}: {error}. Save the table again as CSV.") from None
    rows = [row for row in rows if any(row.cells) and not row.cells[0].startswith(_COMMENT)]
    first = next((index for index, row in enumerate(rows) if index and _holds_figures(row, rows[index - 1])), None)
    if first is None:
        raise InputError(path, "no table found. It needs a row of headings, then rows of numbers.")
    header = rows[first - 1]
    for row in rows[first:]:
        if any(row.cells[len(header.cells) :]):
            mend = "With decimal commas, part the cells with semicolons."
            raise InputError(path, f"line {row.line}: more cells than the header has. {mend}")
    return Sheet(path, header, rows[first:], delimiter)


def _holds_figures(row: Row, above: Row) -> bool:
    """Whether a row is data under a header: it has a number, and the row above has several cells."""
    return sum(map(bool, above.cells)) > 1 and any(_NUMBER.fullmatch(cell) for cell in row.cells)
