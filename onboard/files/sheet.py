"""A table that has been found in its file: its columns by name, and its cells as numbers."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from onboard.files.cells import Row
from onboard.files.errors import InputError
from onboard.files.headings import (
    ALONG,
    TEXT_COLUMNS,
    UNUSED,
    Heading,
    guess,
    read_heading,
    units_of,
)
from onboard.files.numbers import (
    bare,
    decimal_mark,
    doubtful_mark,
    is_dash,
    is_number,
    unmarked,
    value_of,
    without_unit,
)
from onboard.files.told import Told
from onboard.files.units import LENGTH, MASS
from onboard.physics import Floats

_USUAL_DECIMAL_MARK = {",": ".", ";": ","}  # by delimiter
_FORE_AND_AFT = {"f": 1, "fwd": 1, "pr": 1, "a": -1, "aft": -1, "pp": -1}
_DEGREES = dict.fromkeys(("°", "º", "˚", "deg"), 1)
_MARKS = {  # that may stand beside a column's figures, with the sign that each gives
    **dict.fromkeys(ALONG, _FORE_AND_AFT),
    **dict.fromkeys(("heel_deg", "flooding_angle_deg", "deck_edge_angle_deg"), _DEGREES),
    "trim_m": _FORE_AND_AFT | {"(fixed)": 1},
    "tcg_m": {"s": 1, "er": 1, "p": -1, "br": -1},
}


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

    @cached_property
    def _with_bare_figures(self) -> set[int]:
        """The columns in which some figure has only the unit of its heading."""
        return {at for row in self.rows for at, cell in enumerate(row.cells) if is_number(cell) and value_of(cell)}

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
        is_heading = (row.line, row.sheet) == (self.header.line, self.header.sheet) and not self.across
        factor = 1.0 if is_heading else self.factors[column]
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
        figure, unit = without_unit(cell)
        if unit:
            own = (LENGTH | MASS if is_heading else units_of(self.headings[column])).get(unit)
            if own is None or (own != abs(factor) and not is_heading and column in self._with_bare_figures):
                problem = f"the unit of {cell!r:.40} is not that of its column. Give the column in one unit."
                raise self._refusal(row, column, problem)
            cell, factor = figure, math.copysign(own, factor)
        if self.is_lettered(column) and is_number(cell) and value_of(cell) and (cell[0] == "-" or not letter.isalpha()):
            fix = "Give each figure of this column its letter, and no sign."
            raise self._refusal(row, column, f"{row.cells[column]!r:.40} does not say which way it lies. {fix}")
        if not is_number(cell) or not math.isfinite(value := value_of(cell) * factor):
            raise self._refusal(row, column, f"{cell!r:.40} is not a number. Write a plain number.")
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
        marks = {decimal_mark(bare(row.cells[column])) for row in (self.header, *self.rows) for column in figures} - {
            None
        }
        if not marks:
            return _USUAL_DECIMAL_MARK.get(self.delimiter)
        return marks.pop() if len(marks) == 1 else None


def require_told_columns(sheets: Sequence[Sheet]) -> None:
    labels = [name for sheet in sheets for name in (*sheet.header.cells, *(f"column {at}" for at in sheet.places))]
    sheets[0].told.require_found_in(sheets[0].path, labels)
