"""Numbers as either language writes them: 1.250,5 or 1,250.5."""

import re

from onboard.files.units import ANY_UNIT

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., \xa0\u202f'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_DASH = re.compile(r"[-—―]{1,5}|n/?a", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([-+\d.,' \xa0\u202f]*\d)\s?([a-zA-Z][a-zA-Z234²³⁴·./^ ]{0,15})")
_POWERS = str.maketrans("²³⁴", "234", "·./^ ")
_MARKED = re.compile(
    r"(?P<before>[fa] ?)?(?P<figure>[-+\d.,]+) ?(?P<after>[°º˚]|deg\.?|\(fixed\)|fwd|aft|pr|pp|br|er|[faps])?",
    re.IGNORECASE,
)


class Stored(str):
    """A number that a workbook holds as a number, so that its point is beyond doubt."""


def is_number(cell: str) -> bool:
    return len(cell) < 100 and bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_dash(cell: str) -> bool:
    """What a book prints where it has no figure."""
    return bool(_DASH.fullmatch(cell))


def unmarked(cell: str) -> tuple[str, str]:
    """The number in 10° or 0.35 F, and its mark in lower case."""
    found = _MARKED.fullmatch(cell) if len(cell) < 100 else None
    if not found or bool(found["before"]) == bool(found["after"]) or not is_number(found["figure"]):
        return cell, ""
    return found["figure"], (found["before"] or found["after"]).strip(" .").lower()


def without_unit(cell: str) -> tuple[str, str]:
    """The number in 12.5 t, and its unit as `units` spells it."""
    found = _WITH_UNIT.fullmatch(cell) if len(cell) < 100 else None
    if found and (unit := found[2].lower().translate(_POWERS)) in ANY_UNIT and is_number(found[1]):
        return found[1], unit
    return cell, ""


def bare(cell: str) -> str:
    """With no mark or unit."""
    return without_unit(unmarked(cell)[0])[0]


def is_figure(cell: str) -> bool:
    return is_number(cell) or is_number(bare(cell))


def doubtful_mark(cell: str) -> str | None:
    """The point of 1.250 or the comma of 1,250, which could mark decimals or thousands."""
    return either[1] if not isinstance(cell, Stored) and (either := _EITHER.fullmatch(cell)) else None


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell shows its writer to use, if it shows any."""
    if isinstance(cell, Stored) or not is_number(cell) or doubtful_mark(cell):
        return None
    if (grouped := _GROUPED.fullmatch(cell)) and grouped[1] in ".,":
        return "," if grouped[1] == "." else "."
    return next((mark for mark in ".," if mark in cell), None)


def value_of(cell: str) -> float:
    """A doubtful mark is taken for the decimal one."""
    if not _PLAIN.fullmatch(cell) and (grouped := _GROUPED.fullmatch(cell)):
        cell = cell.replace(grouped[1], "")
    return float(cell.replace(",", "."))
