"""A stability book against itself and her dimensions."""

from collections.abc import Iterator, Mapping

import numpy as np

from onboard.vessel.cross_checks import levers as lever_checks
from onboard.vessel.cross_checks import upright as upright_checks
from onboard.vessel.cross_checks.book_rows import MOST_DOUBTS, cell_doubt, sheets_of
from onboard.vessel.doubts import Doubt, Printed
from onboard.vessel.schema import VesselFile

_LEVER_M = 0.012  # the least slip that is named, in a boat
_BOAT_BEAM_M = 8.0


def of_book(spec: VesselFile, tables: Mapping[str, Printed]) -> list[Doubt]:
    """One slip upsets many checks, so those that name it best come first, and the others wait until it is mended."""
    upright, levers = tables["hydrostatics"], tables["cross_curves"]
    least_m = _LEVER_M * max(spec.beam_m / _BOAT_BEAM_M, 1.0)
    lesser: list[Doubt] = []
    for check in (
        upright_checks.trims(spec, upright),
        lever_checks.copies(levers),
        upright_checks.sums(upright, least_m),
        upright_checks.neighbours(spec, upright, levers, least_m),
        lever_checks.neighbours(spec, upright, levers, least_m),
        lever_checks.whole_columns(spec, levers, least_m),
        lever_checks.shared_rows(upright, levers),
        upright_checks.layers(spec, upright),
        upright_checks.layer_centres(spec, upright),
        lever_checks.first_levers(upright, levers, least_m),
        _angles(tables),
    ):
        found = list(check)
        if grave := [doubt for doubt in found if doubt.refuses]:
            return grave[:MOST_DOUBTS]
        lesser += found
    return list({doubt.key: doubt for doubt in reversed(lesser)}.values())[::-1]


def _angles(tables: Mapping[str, Printed]) -> Iterator[Doubt]:
    """The deeper she lies, the sooner an edge or an opening goes under."""
    for name in ("flooding_angles", "deck_edge_angles"):
        if table := tables.get(name):
            column = f"{name[:-1]}_deg"
            for rows in sheets_of(table):
                angle_deg = table.columns[column][rows].clip(None, 90)
                for at in np.flatnonzero(np.diff(angle_deg) > 2)[:1]:
                    # Either this row is too low, or the next too high: the one whose removal mends the run.
                    at += not (at and angle_deg[at + 1] <= angle_deg[at - 1])
                    others = np.delete(np.arange(len(rows)), at)
                    fits_deg = np.interp(table.weight_t[rows[at]], table.weight_t[rows[others]], angle_deg[others])
                    yield cell_doubt(name, table, rows[at], column, float(fits_deg), "the rows beside it")
