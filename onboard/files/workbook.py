"""One sheet of an .xlsx workbook as rows of cells."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from onboard.files.cells import Row, require_within_limits, tidy
from onboard.files.errors import InputError
from onboard.files.numbers import Stored, is_number

MAX_UNPACKED_MB = 20


def split_workbook(path: Path, raw: bytes, wanted: str | None) -> list[Row]:
    """A formula gives its stored value. One that has none stays as written, and so is no number."""
    import openpyxl  # slow and large, and most boats have no workbook

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            # zipfile never unpacks more than a member's stated size.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 1e6:
                problem = f"unpacks to more than the limit of {MAX_UNPACKED_MB} MB"
                raise InputError(path, f"{problem}. Copy the table alone to a new file.")
            # A program that cannot calculate stores 0 for each formula, and asks for this.
            uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no figures
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=stored, keep_links=False)
                for stored in (True, False)
            )
            tables = {
                name: _rows(path, values[name], formulas[name], uncalculated) for name in _names(path, values, wanted)
            }
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own: damage raises whatever zipfile, zlib or its parsers do
        raise InputError(path, "not an .xlsx workbook, or damaged. Save it again as .xlsx or CSV.") from None
    filled = [name for name, rows in tables.items() if sum(any(map(is_number, row.cells)) for row in rows) > 1]
    if len(filled) > 1:
        fix = f"Name one after the file, as in {path.name}#{filled[0]}"
        raise InputError(path, f"several sheets hold figures: {', '.join(filled)}. {fix}")
    return tables[filled[0]] if filled else max(tables.values(), key=len, default=[])


def _names(path: Path, book: Any, wanted: str | None) -> list[str]:
    if wanted is None:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    names = [sheet.title for sheet in book.worksheets]
    if not (chosen := [name for name in names if name.strip().casefold() == wanted.strip().casefold()]):
        raise InputError(path, f"no sheet is named {wanted!r}. Use one of: {', '.join(names)}.")
    return chosen[:1]


def _rows(path: Path, values: Any, formulas: Any, uncalculated: bool) -> list[Row]:
    values.reset_dimensions()  # the size that a sheet states for itself may be wrong either way
    formulas.reset_dimensions()
    rows, cell_count = [], 0
    for line, (stored, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        cell_count += len(stored)
        require_within_limits(path, line, cell_count)
        rows.append(Row(line, [_text(*cell, uncalculated) for cell in zip(stored, written, strict=True)]))
    return rows


def _text(stored: Any, written: Any, uncalculated: bool) -> str:
    lacks_value = (stored.value is None and stored.data_type != "str") or (uncalculated and stored.value == 0)
    if written.data_type == "f" and lacks_value:
        return written.value if isinstance(written.value, str) else "="
    if stored.value is None:
        return ""
    return Stored(stored.value) if stored.data_type == "n" else tidy(str(stored.value))
