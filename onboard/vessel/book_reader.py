"""Reads the tables of a stability book."""

from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.parts import read_trims, unread_trims
from onboard.files.sheet import require_told_columns
from onboard.files.told import Told
from onboard.hydrostatics.book import Book, Table
from onboard.vessel.cross_curves_reader import read_cross_curves
from onboard.vessel.doubts import Printed
from onboard.vessel.hydrostatics_reader import keys_of, read_hydrostatics
from onboard.vessel.schema import BOOK_TABLES, VesselFile

_KEPT = ("lcb_m", "lcf_m", "kb_m", "mct_t_m_cm", "kmt_m", "draught_m")  # the others only serve to check these


def read_book(folder: Path, spec: VesselFile) -> tuple[Book, list[str], dict[str, Printed]]:
    """With what was understood of it, and its tables as they were printed."""
    hull, told = spec.hull, Told("hull", spec.hull.columns)
    sheets = {key: read_trims(folder / getattr(hull, key), told) for key in BOOK_TABLES if getattr(hull, key)}
    require_told_columns(list(sheets.values()))
    upright = read_hydrostatics(sheet := sheets["hydrostatics"], spec)
    places = list(map(sheet.line, sheet.rows))
    printed = {"hydrostatics": Printed(sheet.path, places, upright.trim_m, upright.weight_t, upright.columns)}
    tables = {
        name: Table.of(upright.trim_m, upright.weight_t, upright.columns[name][:, None], cautious=name == "kmt_m")
        for name in _KEPT
        if name in upright.columns
    }

    def angles(key: str, column: str) -> Table | None:
        if key not in sheets:
            return None
        sheet = sheets[key]
        [angle_deg] = sheet.columns([column])
        if not (angle_deg.min() >= 0 and 1.6 < angle_deg.max() <= 180):
            raise InputError(
                sheet.path, f"{column} runs from {angle_deg.min():g} to {angle_deg.max():g}. Give degrees."
            )
        trim_m, weight_t = keys_of(sheet, upright)
        printed[key] = Printed(sheet.path, list(map(sheet.line, sheet.rows)), trim_m, weight_t, {column: angle_deg})
        return Table.of(trim_m, weight_t, angle_deg[:, None], cautious=True)

    kn, printed["cross_curves"], notes = read_cross_curves(sheets["cross_curves"], upright, tables["kmt_m"], spec)
    book = Book(
        tables,
        kn,
        angles("flooding_angles", "flooding_angle_deg"),
        angles("deck_edge_angles", "deck_edge_angle_deg"),
    )
    if book.range_t[0] >= book.range_t[1]:
        raise InputError(
            folder / str(hull.cross_curves), "the book's tables have no displacement in common. Give tonnes in all."
        )
    trims = ", ".join(f"{trim_m + 0:g}" for trim_m in kn.trims_m)
    understood = [
        f"Her book covers {book.range_t[0]:.1f} to {book.range_t[1]:.1f} t, heels to {book.last_heel_deg}°, and "
        f"trims of {trims} m."
    ]
    understood += ["Its trims are positive by the stern, and were turned round."] * (upright.trim_sign == -1)
    return (
        book,
        [*understood, *notes, *(note for sheet in sheets.values() for note in sheet.left_out() + unread_trims(sheet))],
        printed,
    )
