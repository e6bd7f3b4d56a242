"""What `check` says of a table's columns."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from onboard.files.headings import read_heading
from onboard.files.parts import read_trims
from onboard.files.tables import read_sheet, sheet_of, split
from onboard.files.told import Told
from onboard.vessel.schema import BOOK_TABLES, LoadSpec, SpaceSpec, VesselFile
from onboard.vessel.sounding_reader import sounding_sheet

# She loads without these, but is then not the boat of her book.
_CHANGE_HER = ("trim_m", "lcb_m")


def of_table(path: Path) -> Iterator[tuple[str, list[str]]]:
    """A heading, and lines to go under it, for each sheet."""
    tables, delimiter, _ = split(path)
    for name, rows in tables.items():
        sheet = sheet_of(path, name, rows, delimiter, Told("hull"))
        if {"level_m", "ullage_m"} & set(sheet.headings):
            sheet = replace(sheet, told=Told("tanks.ID"))
        title = f"{path}#{name}" if len(tables) > 1 else path
        lines = [f"Columns: {', '.join(filter(None, sheet.headings))}", sheet.to_paste().strip()]
        yield (
            f"{title}: a table of {len(sheet.rows)} rows, headed at {sheet.line(sheet.header)}",
            [*filter(None, lines)],
        )


def not_understood(folder: Path, spec: VesselFile) -> Iterator[tuple[str, bool]]:
    """Lines to paste for each key of her file that names tables, and whether they may hold something of use."""
    told = Told("hull", spec.hull.columns)
    groups = [[read_trims(folder / name, told) for key in BOOK_TABLES if (name := getattr(spec.hull, key))]]
    if spec.hull.offsets and "x_m" in (sheet := read_sheet(folder / spec.hull.offsets, told)).headings:
        groups.append([sheet] * ("y_m" in sheet.headings))
    for group in ("tanks", "loads", "bilges"):
        spaces: dict[str, SpaceSpec | LoadSpec] = getattr(spec, group)
        groups += [[sounding_sheet(folder, f"{group}.{key}", each)[0]] for key, each in spaces.items() if each.table]
    for sheets in groups:
        if guesses := {label: meaning for sheet in sheets for label, meaning in sheet.guesses().items()}:
            names = ", ".join(sheet.path.name for sheet in sheets if sheet.guesses())
            text = f"{names}: some columns were not understood.{sheets[0].to_paste(guesses)}"
            yield (
                text,
                any(
                    read_heading(meaning).name in _CHANGE_HER or meaning.startswith("KN ")
                    for meaning in guesses.values()
                ),
            )
