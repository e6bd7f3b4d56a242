"""Finds the table in a file, as spreadsheets save it. docs/tables.md has the rules."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from onboard.files.across import turned
from onboard.files.cells import COMMENT, MAX_ROW_CELLS, Row, require_within_limits, split_text
from onboard.files.errors import InputError
from onboard.files.headings import (
    Heading,
    is_units_row,
    read_heading,
    read_headings,
    told_heading,
)
from onboard.files.numbers import is_figure, is_number
from onboard.files.sheet import Sheet
from onboard.files.text import MAX_TEXT_MB, decoded, read_bytes
from onboard.files.told import Told
from onboard.files.workbook import split_workbook

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NAMED_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
TRIM_LINE = re.compile(
    r"(?!.*(?:design|proyecto|proxecto)).{0,80}?\b(?:trim|asiento|asento|trimado)\b.*\d", re.IGNORECASE
)
_TANK_LINE = re.compile(r"(?:tank|tanque|dep[oó]sito)\b", re.IGNORECASE)
_MOST_TITLE_ROWS = 50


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
    rows = [row for row in rows if _says_anything(row) and not _filled(row)[0].startswith((COMMENT, "```"))]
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


def _says_anything(row: Row) -> bool:
    """It is not blank, nor a rule or a row of dashes."""
    return any(cell.strip("-—―_:()[] ") for cell in row.cells if cell)


def _starts_a_part(text: str) -> bool:
    return bool(TRIM_LINE.match(text) or _TANK_LINE.match(text))


def is_total(label: str) -> bool:
    return label.lower().rstrip(":") in ("total", "totals", "totales", "totais", "sum", "suma")


def _is_footnote(row: Row) -> bool:
    cells = _filled(row)
    return is_total(cells[0]) or (len(cells) == 1 and cells[0].lstrip("*(")[:1].isalpha())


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
        figure_rows += wide and all(map(is_figure, cells))
        if candidates and figure_rows > 1:
            break
    if not candidates:
        fix = "It needs a row of headings, then rows of numbers, parted by commas, semicolons, tabs or spaces."
        if len(rows) > _MOST_TITLE_ROWS:
            fix += f" Its title must be within the limit of {_MOST_TITLE_ROWS} rows."
        raise InputError(path, f"no table found. {fix}")
    _, _, above, first = max(candidates)
    return -above, first


def _is_figure(cell: str) -> bool:
    return is_figure(cell) or cell.startswith("=")
