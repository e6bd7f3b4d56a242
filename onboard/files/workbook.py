"""The sheets of an .xlsx workbook as rows of cells."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from onboard.files.cells import MAX_CELLS, MAX_ROW_CELLS, MAX_ROWS, Row, require_within_limits, tidy
from onboard.files.errors import InputError
from onboard.files.numbers import Stored, is_figure

MAX_UNPACKED_MB, MAX_MEMBERS, MAX_ELEMENTS, MAX_STYLE_ELEMENTS = 20, 1000, 1_500_000, 200_000
_ROW, _CELL = re.compile(rb"<(?:\w{1,20}:)?row[\s/>]"), re.compile(rb"<(?:\w{1,20}:)?c[\s/>]")


def split_workbook(path: Path, raw: bytes, wanted: str | None) -> tuple[dict[str, list[Row]], list[str]]:
    """The sheets that hold figures, or the one wanted; and the names of all.

    A formula gives its stored value. One that has none stays as written, and so is no number.
    """
    import openpyxl  # slow and large, and most boats have no workbook

    # Its directory is unfolded as soon as it is opened.
    _require(path, raw.count(b"PK\x01\x02"), MAX_MEMBERS, "members")
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            _measure(path, archive)
            # A program that cannot calculate stores 0 for each formula, and asks for this.
            uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no figures
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=stored, keep_links=False)
                for stored in (True, False)
            )
            tables: dict[str, list[Row]] = {}
            for name in _names(path, values, wanted):
                before = [len(row.cells) for rows in tables.values() for row in rows]
                tables[name] = _rows(path, values[name], formulas[name], uncalculated, len(before), sum(before))
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own: damage raises whatever zipfile, zlib or its parsers do
        raise InputError(path, "not an .xlsx workbook, or damaged. Save it again as .xlsx or CSV.") from None
    filled = [name for name, rows in tables.items() if sum(any(map(is_figure, row.cells)) for row in rows) > 1]
    filled = filled or sorted(tables, key=lambda name: -len(tables[name]))[:1]
    return {name: tables[name] for name in filled} or {"": []}, values.sheetnames


def _require(path: Path, count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            path, f"unpacks to more than the limit of {limit:,} {what}. Copy the table alone to a new file."
        )


def _measure(path: Path, archive: zipfile.ZipFile) -> None:
    """openpyxl builds a whole row or list of styles before it gives any of it, so they are counted in the raw text."""
    # zipfile never unpacks more than a member's stated size.
    _require(path, sum(member.file_size for member in archive.infolist()) / 1e6, MAX_UNPACKED_MB, "MB")
    elements = 0
    for member in archive.infolist():
        xml = archive.read(member).replace(b"\0", b"")  # it may be UTF-16
        if b"<!ENTITY" in xml:
            raise InputError(
                path, "it defines XML entities, which unfold without limit. Save it again as .xlsx or CSV."
            )
        here = xml.count(b"<") - xml.count(b"</")
        rows = _ROW.split(xml, maxsplit=MAX_ELEMENTS)[1:]
        for row in (row for row in rows if len(row) > 4 * MAX_ROW_CELLS):
            _require(path, _CELL.subn(b"", row, count=MAX_ROW_CELLS + 1)[1], MAX_ROW_CELLS, "cells in a row")
        _require(path, elements := elements + here, MAX_ELEMENTS, "XML elements")
        if member.filename in ("xl/styles.xml", "xl/workbook.xml"):
            _require(path, here, MAX_STYLE_ELEMENTS, "styles or names")
        if len(rows) > MAX_ROWS or here > MAX_CELLS:
            require_within_limits(path, len(rows), len(_CELL.findall(xml)))


def _names(path: Path, book: Any, wanted: str | None) -> list[str]:
    if wanted is None:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    names = [sheet.title for sheet in book.worksheets]
    if not (chosen := [name for name in names if name.strip().casefold() == wanted.strip().casefold()]):
        raise InputError(path, f"no sheet is named {wanted!r}. Use one of: {', '.join(names)}.")
    return chosen[:1]


def _rows(path: Path, values: Any, formulas: Any, uncalculated: bool, rows_before: int, cell_count: int) -> list[Row]:
    values.reset_dimensions()  # the size that a sheet states for itself may be wrong either way
    formulas.reset_dimensions()
    rows = []
    for line, (stored, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        cell_count += len(stored)
        require_within_limits(path, rows_before + line, cell_count)
        rows.append(Row(line, [_text(*cell, uncalculated) for cell in zip(stored, written, strict=True)]))
    return rows


def _text(stored: Any, written: Any, uncalculated: bool) -> str:
    lacks_value = (stored.value is None and stored.data_type != "str") or (uncalculated and stored.value == 0)
    if written.data_type == "f" and lacks_value:
        return written.value if isinstance(written.value, str) else "="
    if stored.value is None:
        return ""
    return Stored(stored.value) if stored.data_type == "n" else tidy(str(stored.value))
