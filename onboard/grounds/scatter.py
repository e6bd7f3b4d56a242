"""A wave climate from a user's scatter table."""

from pathlib import Path

import numpy as np

from onboard.files.cells import Row
from onboard.files.errors import InputError
from onboard.files.tables import is_total, read_sheet
from onboard.grounds.climate import Climate, from_grid


def read_scatter(path: Path, name: str, assumption: str | None = None) -> Climate:
    """Significant heights down, zero-crossing periods across, and counts on any scale in the cells."""
    sheet = read_sheet(path)
    periods = Row(sheet.header.line, [heading.removeprefix("tz_") for heading in sheet.headings])
    columns = [column for column, cell in enumerate(periods.cells) if column and cell and not is_total(cell)]
    tz_s = np.array([sheet.number(periods, column) for column in columns])
    hs_m = np.array([sheet.number(row, 0) for row in sheet.rows])
    counts = np.array([[sheet.number(row, column, blank=0.0) for column in columns] for row in sheet.rows])
    if (
        (counts < 0).any()
        or counts.sum() <= 0
        or not (((hs_m > 0) & (hs_m <= 30)).all() and (abs(tz_s - 16) <= 15).all())
    ):
        fix = "Give heights up to 30 m down the side, periods of 1 to 31 s across, and counts that are not negative."
        raise InputError(path, f"not a scatter table. {fix}")
    return from_grid(name, hs_m, tz_s, counts, assumption)
