"""Her papers as they were printed, and what is doubtful in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from onboard.physics import Floats


@dataclass(frozen=True, eq=False)
class Printed:
    """One table of her book, before any smoothing: in metres, tonnes and our axes, with its rows in the file's order."""

    path: Path
    places: Sequence[str]  # of each row, such as "line 7"
    trim_m: Floats
    weight_t: Floats
    columns: Mapping[str, Floats]  # by our headings. A cross curve is like kn_10deg_m, and from the baseline


@dataclass(frozen=True)
class Cell:
    table: str  # hydrostatics, cross_curves, flooding_angles or deck_edge_angles
    column: str  # as in Printed
    trim_m: float
    weight_t: float
    value: float
    fits: float


@dataclass(frozen=True)
class Doubt:
    """What can be so, but is more often a slip."""

    key: str  # what settles it in the vessel file. It holds the figure in doubt, so that a new figure is doubted anew
    text: str
    cell: Cell | None = None
