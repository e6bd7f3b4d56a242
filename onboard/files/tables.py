"""The one reader of tables, as spreadsheets save them. docs/tables.md has the rules."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from onboard.files.across import turned
from onboard.files.cells import COMMENT, MAX_ROW_CELLS, require_within_limits, split_text
from onboard.files.cells import Row as Row
from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.files.headings import (
    ALONG,
    TEXT_COLUMNS,
    UNUSED,
    Heading,
    guess,
    is_units_row,
    read_heading,
    read_headings,
    told_heading,
)
from onboard.files.numbers import decimal_mark, doubtful_mark, is_dash, is_figure, is_number, unmarked, value_of
from onboard.files.text import MAX_TEXT_MB, decoded, read_bytes
from onboard.files.workbook import split_workbook
from onboard.physics import Floats

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NAMED_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
TRIM_LINE = re.compile(
    r"(?!.*(?:design|proyecto|proxecto)).{0,80}?\b(?:trim|asiento|asento|trimado)\b.*\d", re.IGNORECASE
)
_TANK_LINE = re.compile(r"(?:tank|tanque|dep[oó]sito)\b", re.IGNORECASE)
_MOST_TITLE_ROWS = 50
_USUAL_DECIMAL_MARK = {",": ".", ";": ","}  # by delimiter
_FORE_AND_AFT = {"f": 1, "fwd": 1, "pr": 1, "a": -1, "aft": -1, "pp": -1}
_DEGREES = dict.fromkeys(("°", "º", "˚", "deg"), 1)
_MARKS = {  # that may stand beside a column's figures, with the sign that each gives
    **dict.fromkeys(ALONG, _FORE_AND_AFT),
    **dict.fromkeys(("heel_deg", "flooding_angle_deg", "deck_edge_angle_deg"), _DEGREES),
    "trim_m": _FORE_AND_AFT | {"(fixed)": 1},
    "tcg_m": {"s": 1, "er": 1, "p": -1, "br": -1},
}


def _understood(meaning: str) -> str:
    told_heading(meaning)
    return meaning


Columns = dict[str, Annotated[str, AfterValidator(_understood)]]  # from a heading as printed to what it means


@dataclass(frozen=True)
class Told:
    """What a vessel file says of a table's columns, and under which of its keys."""

    key: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)

    def require_found_in(self, sheets: Sequence["Sheet"]) -> None:
        """A heading that is misspelt would leave its column as it was."""
        labels = [name for sheet in sheets for name in (*sheet.header.cells, *(f"column {at}" for at in sheet.places))]
        for heading in self.columns:
            if _folded(heading) not in map(_folded, labels):
                fix = suggestion(heading, [cell for sheet in sheets for cell in sheet.header.cells if cell][:50])
                raise InputError(sheets[0].path, f"{self.key}.columns: no column is headed {heading!r:.60}. {fix}")

    def meaning(self, *names: str) -> str | None:
        given = {_folded(heading): meaning for heading, meaning in self.columns.items()}
        return next((given[name] for name in map(_folded, names) if name in given), None)


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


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
    meanings: list[Heading]
    told: Told
    name: str = ""  # of its sheet in a workbook
    across: bool = False  # the file has a line for each quantity, so that its columns are the rows here
    used: set[int] = field(default_factory=set)  # the columns that have been read

    def line(self, row: Row) -> str:
        return f"sheet {row.sheet}, " * bool(row.sheet) + f"{'column' if self.across else 'line'} {row.line}"

    def place(self, row: Row, column: int) -> str:
        """Where a cell is in the file."""
        return f"{self.line(row)}, {'line' if self.across else 'column'} {self.places[column]}"

    def label(self, column: int) -> str:
        """What the vessel file calls a column."""
        cell = self.header.cells[column]
        return str(cell) if cell and self.header.cells.count(cell) == 1 else f"column {self.places[column]}"

    def left_out(self) -> list[str]:
        """A sentence that names the columns which nothing has read, if there are any."""
        labels = [f"{self.label(column)!r:.60}" for column in range(len(self.headings)) if column not in self.used]
        return [f"{self.path.name}: not used: {', '.join(labels)}."] * bool(labels)

    def guesses(self) -> dict[str, str]:
        """For each column that is not understood, what it most likely is."""
        found: dict[str, str] = {}
        taken = {each.name for each in self.meanings if each.known and each.factor is not None}
        for column, each in enumerate(self.meanings[:100]):
            if each.factor is None or not (each.known or is_number(each.name)):
                meaning = guess(self.header.cells[column])
                is_new = meaning is not None and read_heading(meaning).name not in taken
                found[self.label(column)] = meaning if meaning and is_new else UNUSED
                taken.add(read_heading(meaning or "").name)
        return found

    def to_paste(self, guesses: Mapping[str, str] | None = None) -> str:
        """Lines for the vessel file."""
        lines = [
            f"{json.dumps(label, ensure_ascii=False)} = {json.dumps(meaning, ensure_ascii=False)}"
            for label, meaning in (guesses or self.guesses()).items()
        ]
        if not (lines and self.told.key):
            return ""
        lead = " Say what each column is in the vessel file. These are guesses: check each, and its unit."
        return "\n".join([lead, f"[{self.told.key}.columns]", *lines])

    def sense(self, name: str) -> int | None:
        """1 if the table itself says that this column, as it is read, is positive forward; -1 if aft."""
        [column] = self._find([name])
        return 1 if self.is_lettered(column) else self.meanings[column].sense

    def along_m(self, name: str, lpp_m: float, origin: float | None, sense: int = 1) -> Floats:
        """Forward of the aft perpendicular. What the table says of its origin and sense overrules those given."""
        [column], [x_m] = self._find([name]), self.columns([name])
        if (stated := self.meanings[column].origin) is not None:
            origin = stated
        if origin is None and self.is_lettered(column):
            paste = self.to_paste({self.label(column): f"{name.removesuffix('_m')} (m) from amidships"})
            raise self._refusal(self.header, column, f"it does not say what F and A are measured from.{paste}")
        return (origin or 0.0) * lpp_m + (self.sense(name) or sense) * x_m

    def is_lettered(self, column: int) -> bool:
        return column in self._lettered

    @cached_property
    def _lettered(self) -> set[int]:
        signed = [column for column, name in enumerate(self.headings) if name in _MARKS and not name.endswith("_deg")]
        return {at for at in signed for row in self.rows if unmarked(row.cells[at])[1].isalpha()}

    def columns(self, names: Sequence[str]) -> list[Floats]:
        """The named columns, with a number in every row. Other columns are ignored."""
        return [np.array([self.number(row, column) for row in self.rows]) for column in self._find(names)]

    def texts(self, name: str) -> list[str]:
        [column] = self._find([name])
        self.used.add(column)
        return [str(row.cells[column]) for row in self.rows]

    def as_written(self) -> "Sheet":
        """With no unit converted."""
        return replace(self, factors=[1.0] * len(self.factors))

    def number(self, row: Row, column: int, blank: float | None = None) -> float:
        """In the unit of the column's name. A number in the header itself is not converted."""
        cell = row.cells[column] if column < len(row.cells) else ""
        self.used.add(column)
        if blank is not None and (not cell or is_dash(cell)):
            return blank
        factor = (
            1.0
            if (row.line, row.sheet) == (self.header.line, self.header.sheet) and not self.across
            else self.factors[column]
        )
        if factor is None:
            fix = f"Give the column in one unit, and head it {self.headings[column]}."
            problem = f"the unit of {self.header.cells[column]!r:.60} is not understood. {fix}"
            raise self._refusal(self.header, column, problem + self.to_paste())
        if cell.startswith("="):
            fix = "Open the workbook in a spreadsheet and save it again."
            raise self._refusal(row, column, f"the formula {cell!r:.40} has no stored value. {fix}")
        figure, letter = unmarked(cell)
        if sign := _MARKS.get(self.headings[column], {}).get(letter):
            cell, factor = figure, (abs(factor) if self.is_lettered(column) else factor) * sign
        if self.is_lettered(column) and is_number(cell) and value_of(cell) and (cell[0] == "-" or not letter.isalpha()):
            fix = "Give each figure of this column its letter, and no sign."
            raise self._refusal(row, column, f"{row.cells[column]!r:.40} does not say which way it lies. {fix}")
        if not is_number(cell) or not math.isfinite(value := value_of(cell) * factor):
            raise self._refusal(row, column, f"{cell!r:.40} is not a number. Write a plain number, with no unit.")
        if (mark := doubtful_mark(cell)) and mark != self._decimal_mark:
            problem = f"the {'point' if mark == '.' else 'comma'} in {cell} could mark decimals or thousands."
            raise self._refusal(row, column, f"{problem} Use one decimal mark throughout, and no thousands mark.")
        return value

    def _find(self, names: Sequence[str]) -> list[int]:
        wanted = [name if name in self.headings else read_heading(name).name for name in names]
        if wrong := [name for name in wanted if self.headings.count(name) != 1]:
            problem = f"{self.line(self.header)}: missing or repeated column {', '.join(wrong)}."
            raise InputError(
                self.path, f"{problem} The header should name {', '.join(names)}, once each.{self.to_paste()}"
            )
        return [self.headings.index(name) for name in wanted]

    def _refusal(self, row: Row, column: int, problem: str) -> InputError:
        return InputError(self.path, f"{self.place(row, column)}: {problem}")

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The one that the table's other figures use or, if they show none, that goes with its delimiter."""
        figures = [column for column, name in enumerate(self.headings) if name not in TEXT_COLUMNS]
        marks = {
            decimal_mark(unmarked(row.cells[column])[0]) for row in (self.header, *self.rows) for column in figures
        } - {None}
        if not marks:
            return _USUAL_DECIMAL_MARK.get(self.delimiter)
        return marks.pop() if len(marks) == 1 else None


def read_sheet(path: Path, told: Told | None = None) -> Sheet:
    """The table in a file, or in `book.xlsx#Sheet`, less any title, comments, footnotes and blank rows."""
    tables, delimiter, _ = split(path)
    if len(tables) > 1:
        raise several_sheets(path, list(tables))
    [(name, rows)] = tables.items()
    return sheet_of(path, name, rows, delimiter, told or Told())


def several_sheets(path: Path, names: Sequence[str], more: str = "") -> InputError:
    fix = f"Name one after the file, as in {path.name}#{names[0]}{more}"
    return InputError(path, f"several sheets hold figures: {', '.join(names)}. {fix}")


def sheet_of(path: Path, name: str, rows: list[Row], delimiter: str, told: Told) -> Sheet:
    rows = [row for row in rows if any(row.cells) and not _filled(row)[0].startswith((COMMENT, "```"))]
    if wide := next((row for row in rows if len(row.cells) > MAX_ROW_CELLS), None):
        problem = f"more than the limit of {MAX_ROW_CELLS:,} cells in a row."
        raise InputError(path, f"line {wide.line}: {problem} Copy the table alone to a new file.")

    def heading(cell: str) -> Heading:
        return told_heading(meaning) if (meaning := told.meaning(cell)) else read_heading(cell)

    while rows and _is_footnote(rows[-1]):
        rows.pop()
    lines: list[int] = []
    if across := turned(path, rows, heading):
        title, rows, lines = across
        top, first = len(title), len(title) + 1 + is_units_row(rows[1].cells)
        rows = title + rows
    else:
        top, first = _find_header(path, rows, heading)
    header, width = rows[top], len(rows[top].cells)
    for row in rows[first:]:
        if any(row.cells[width:]) and row.cells not in (above.cells for above in rows[:top]):
            fix = "With decimal commas, part the cells with semicolons."
            raise InputError(path, f"line {row.line}: more cells than the header has. {fix}")
    used = sorted({column for row in rows[top:] for column, cell in enumerate(row.cells[:width]) if cell})
    require_within_limits(path, 0, len(rows) * len(used))
    header, *body = (
        Row(row.line, [row.cells[column] if column < len(row.cells) else "" for column in used]) for row in rows[top:]
    )
    units = body.pop(0).cells if first > top + 1 else [""] * len(used)
    places = [lines[column] if lines else column + 1 for column in used]
    given = [told.meaning(f"column {place}", cell) for place, cell in zip(places, header.cells, strict=True)]
    found = read_headings(header.cells, units, given)
    # Each page may repeat the title and the headings. A row of figures is never taken for either.
    again = [_filled(row) for row in (*rows[:top], header, Row(0, units)) if not all(map(is_number, _filled(row)))]
    again = [cells for cells in again if not _starts_a_part(" ".join(cells)) or cells == _filled(header)]
    body = [row for row in body if _filled(row) not in again]
    if not body:
        raise InputError(path, "no table found. It needs rows of numbers under its headings.")
    names, factors = [each.name for each in found], [each.factor for each in found]
    return Sheet(path, rows[:top], header, body, delimiter, names, factors, places, found, told, name, bool(lines))


def split(path: Path) -> tuple[dict[str, list[Row]], str, list[str]]:
    """The rows of each sheet that holds figures, the delimiter, and the names of all the workbook's sheets."""
    named = _NAMED_SHEET.fullmatch(path.name)
    file = path.with_name(named[1]) if named else path
    raw = read_bytes(file, MAX_TEXT_MB)
    if raw.startswith(_OLD_EXCEL):
        raise InputError(file, "an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.")
    if named or raw.startswith(_ZIP):
        tables, names = split_workbook(file, raw, named[2] if named else None)
        return tables, "", names
    rows, delimiter = split_text(path, decoded(path, raw))
    return {"": rows}, delimiter, []


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _starts_a_part(text: str) -> bool:
    return bool(TRIM_LINE.match(text) or _TANK_LINE.match(text))


def _is_footnote(row: Row) -> bool:
    cells = _filled(row)
    return len(cells) == 1 and cells[0].lstrip("*(")[:1].isalpha()


def _find_header(path: Path, rows: list[Row], heading: Callable[[str], Heading]) -> tuple[int, int]:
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
            known = sum(heading(cell).known for cell in cells[:200])
            candidates.append((known if known > 1 else 0, wide, -top, first))
        # Once the figures have begun, a later header must not turn them into a title.
        figure_rows += wide and all(map(is_number, cells))
        if candidates and figure_rows > 1:
            break
    if not candidates:
        fix = "It needs a row of headings, then rows of numbers, parted by commas, semicolons, tabs or spaces."
        raise InputError(path, f"no table found. {fix}")
    _, _, above, first = max(candidates)
    return -above, first


def _is_figure(cell: str) -> bool:
    return is_figure(cell) or cell.startswith("=")
