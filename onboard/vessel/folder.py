"""Tells a boat's files apart by what is in them."""

import contextlib
from pathlib import Path

from pydantic import RootModel

from onboard.files.documents import read_toml
from onboard.files.errors import InputError

# By the keys that only that kind has, so that a file with some of them misspelt is still known.
_MARKS = {
    "monitor": {"vessel", "condition", "sensors", "serial", "broker"},
    "vessel": {"id", "hull", "lightship", "lpp_m", "beam_m", "depth_m"},
}
_GROUNDS = (".geojson", ".json", ".kml", ".kmz", ".gpx", ".shp", ".gpkg", ".gml")  # the last three only to be named


def _keys(path: Path) -> set[str]:
    return set(read_toml(path, RootModel[dict[str, object]]).root)


def kind_of(path: Path) -> str:
    """vessel, monitor, condition, grounds or table."""
    if path.suffix.lower() != ".toml":
        return "grounds" if path.suffix.lower() in _GROUNDS else "table"
    keys = _keys(path)
    kind = max(_MARKS, key=lambda kind: len(_MARKS[kind] & keys))
    return kind if _MARKS[kind] & keys else "condition"


def conditions_beside(vessel_path: Path, with_book: bool = False) -> list[Path]:
    found = []
    for path in sorted(vessel_path.parent.glob("*.toml")):
        with contextlib.suppress(InputError):  # it may be nothing of ours
            if kind_of(path) == "condition" and _keys(path) & (
                {"book"} if with_book else {"tanks", "loads", "weights"}
            ):
                found.append(path)
    return found
