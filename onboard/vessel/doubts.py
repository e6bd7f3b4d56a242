"""Her papers as they were printed, and what is doubtful in them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from onboard.files.errors import InputError
from onboard.physics import Floats


@dataclass(frozen=True, eq=False)
class Printed:
    """One table of her book, not smoothed: in metres, tonnes and our axes, with its rows in the file's order."""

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
    refuses: Path | None = None  # the file at fault, where it is too grave to go on with


def unsettled(doubts: Iterable[Doubt], settled: Collection[str]) -> tuple[Doubt, ...]:
    """Each with how to settle it. A grave one is an InputError, and one with no key cannot be settled."""
    left = [
        replace(doubt, text=f'{doubt.text} If it is right, put "{doubt.key}" in settled = [], at the top of her file.')
        if doubt.key
        else doubt
        for doubt in doubts
        if not (doubt.key and doubt.key in settled)
    ]
    if source := next((doubt.refuses for doubt in left if doubt.refuses), None):
        raise InputError(source, *(doubt.text for doubt in left if doubt.refuses == source))
    return tuple(left)
