"""The one reader of tables, as spreadsheets save them. docs/tables.md has the rules."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from onboard.files.cells import COMMENT, require_within_limits, split_text
from onboard.files.cells import Row as Row
from onboard.files.errors import InputError
from onboard.files.headings import TEXT_COLUMNS, is_units_row, read_heading, read_headings
from onboard.files.numbers import decimal_mark, doubtful_mark, is_number, value_of
from onboard.files.text import MAX_TEXT_MB, decoded, read_bytes
from onboard.files.workbook import split_workbook
from onboard.physics import Floats

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NAMED_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
_MOST_TITLE_ROWS = 50
_USUAL_DECIMAL_MARK = {",": ".", ";": ","}  # by delimiter


@dataclass(frozen=True)
class Sheet:
    """Blank columns are left out, and every row is as long as the header."""

    path: Path
    title: list[Row]  # what stands above the header
    header: Row
    rows: list[Row]
    delimiter: str
    headings: list[str]  # the English name of each known column; others in lower case, with _ for spaces
    factors: list[float | None]  # from each column's stated unit to that of its name; None if not understood
    places: list[int]  # each column's number in the file

    def columns(self, names: Sequence[str]) -> list[Floats]:
        """The named columns, with a number in every row. Other columns are ignored."""
        return [np.array([self.number(row, column) for row in self.rows]) for column in self._find(names)]

    def texts(self, name: str) -> list[str]:
        [column] = self._find([name])
        return [str(row.cells[column]) for row in self.rows]

    def as_written(self) -> "Sheet":
        """With no unit converted."""
        return replace(self, factors=[1.0] * len(self.factors))

    def number(self, row: Row, column: int, blank: float | None = None) -> float:
        """In the unit of the column's name. A number in the header itself is not converted."""
        cell = row.cells[column] if column < len(row.cells) else ""
        if not cell and blank is not None:
            return blank
        factor = 1.0 if row.line == self.header.line else self.factors[column]
        if factor is None:
            fix = f"Give the column in one unit, and head it {self.headings[column]}."
            problem = f"the unit of {self.header.cells[column]!r:.60} is not understood. {fix}"
            raise self._refusal(self.header, column, problem)
        if cell.startswith("="):
            fix = "Open the workbook in a spreadsheet and save it again."
            raise self._refusal(row, column, f"the formula {cell!r:.40} has no stored value. {fix}")
        if not is_number(cell) or not math.isfinite(value := value_of(cell) * factor):
            raise self._refusal(row, column, f"{cell!r:.40} is not a number. Write a plain number, with no unit.")
        if (mark := doubtful_mark(cell)) and mark != self._decimal_mark:
            problem = f"the {'point' if mark == '.' else 'comma'} in {cell} could mark decimals or thousands."
            raise self._refusal(row, column, f"{problem} Use one decimal mark throughout, and no thousands mark.")
        return value

    def _find(self, names: Sequence[str]) -> list[int]:
        wanted = [name if name in self.headings else read_heading(name).name for name in names]
        if wrong := [name for name in wanted if self.headings.count(name) != 1]:
            problem = f"line {self.header.line}: missing or repeated column {', '.join(wrong)}."
            raise InputError(self.path, f"{problem} The header should name {', '.join(names)}, once each.")
        return [self.headings.index(name) for name in wanted]

    def _refusal(self, row: Row, column: int, problem: str) -> InputError:
        return InputError(self.path, f"line {row.line}, column {self.places[column]}: {problem}")

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The one that the table's other figures use or, if they show none, that goes with its delimiter."""
        figures = [column for column, name in enumerate(self.headings) if name not in TEXT_COLUMNS]
        marks = {decimal_mark(row.cells[column]) for row in (self.header, *self.rows) for column in figures} - {None}
        if not marks:
            return _USUAL_DECIMAL_MARK.get(self.delimiter)
        return marks.pop() if len(marks) == 1 else None


def read_sheet(path: Path) -> Sheet:
    """The table in a file, or in `book.xlsx#Sheet`, less any title, comments, footnotes and blank rows."""
    rows, delimiter = _split(path)
    rows = [row for row in rows if any(row.cells) and not _filled(row)[0].startswith(COMMENT)]
    while rows and _is_footnote(rows[-1]):
        rows.pop()
    top, first = _find_header(path, rows)
    header, width = rows[top], len(rows[top].cells)
    for row in rows[first:]:
        if any(row.cells[width:]):
            fix = "With decimal commas, part the cells with semicolons."
            raise InputError(path, f"line {row.line}: more cells than the header has. {fix}")
    used = sorted({column for row in rows[top:] for column, cell in enumerate(row.cells[:width]) if cell})
    require_within_limits(path, 0, len(rows) * len(used))
    header, *body = (
        Row(row.line, [row.cells[column] if column < len(row.cells) else "" for column in used]) for row in rows[top:]
    )
    units = body.pop(0).cells if first > top + 1 else [""] * len(used)
    found = read_headings(header.cells, units)
    body = [row for row in body if any(map(is_number, row.cells)) or row.cells not in (header.cells, units)]
    names, factors = [heading.name for heading in found], [heading.factor for heading in found]
    return Sheet(path, rows[:top], header, body, delimiter, names, factors, [column + 1 for column in used])


def _split(path: Path) -> tuple[list[Row], str]:
    named = _NAMED_SHEET.fullmatch(path.name)
    file = path.with_name(named[1]) if named else path
    raw = read_bytes(file, MAX_TEXT_MB)
    if raw.startswith(_OLD_EXCEL):
        raise InputError(file, "an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.")
    if named or raw.startswith(_ZIP):
        return split_workbook(file, raw, named[2] if named else None), ""
    return split_text(path, decoded(path, raw))


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _is_footnote(row: Row) -> bool:
    cells = _filled(row)
    return len(cells) == 1 and cells[0].lstrip("*(")[:1].isalpha()


def _find_header(path: Path, rows: list[Row]) -> tuple[int, int]:
    """The header's row and the first of figures. Of the rows that have figures under them, it is that with most known
    headings or, failing any, the first that is as wide as the table.
    """
    rows = rows[: _MOST_TITLE_ROWS + 3]
    width = max((len(_filled(row)) for row in rows), default=0)
    candidates, figure_rows = [], 0
    for top, row in enumerate(rows[:-1]):
        cells = _filled(row)
        wide = len(cells) >= width - 1
        first = top + 1 + is_units_row(rows[top + 1].cells)
        if len(cells) > 1 and first < len(rows) and any(_is_figure(cell) for cell in rows[first].cells):
            known = sum(read_heading(cell).known for cell in cells)
            candidates.append((known if known > 1 else 0, wide, -top, first))
        # Once the figures have begun, a later header must not turn them into a title.
        figure_rows += wide and all(map(is_number, cells))
        if candidates and figure_rows > 1:
            break
    if not candidates:
        fix = "It needs a row of headings, then rows of numbers, with commas, semicolons or tabs between the cells."
        raise InputError(path, f"no table found. {fix}")
    _, _, above, first = max(candidates)
    return -above, first


def _is_figure(cell: str) -> bool:
    return is_number(cell) or cell.startswith("=")
