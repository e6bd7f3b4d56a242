"""Tables that come in parts: a sheet, or a block under a line of its own, for each trim or tank."""

import re
from dataclasses import replace
from pathlib import Path

from onboard.files.cells import Row, require_within_limits
from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.files.headings import UNUSED, Heading, read_heading
from onboard.files.numbers import Stored, is_figure, value_of
from onboard.files.sheet import Sheet
from onboard.files.tables import TRIM_LINE, several_sheets, sheet_of, split
from onboard.files.told import Told

_LEVEL = re.compile(r"level(?: trim)?|even keel|sin asiento|sen asento|aguas iguales", re.IGNORECASE)
_TRIM = re.compile(
    r"(?:.{0,80}?\b(?:trim|asiento|asento|trimado)|t)?[ _]*(?:\((?P<first>[a-z]+)\))?[ _:=]*"
    r"(?P<figure>[-+]?\d{0,6}[.,]?\d{1,9}) ?(?P<unit>mm|cm|m|ft)?\.?(?: ?(?P<way>.{1,40}))?",
    re.IGNORECASE,
)
_TANK = re.compile(r"(?:tank(?: calibrations?| name)?|tanque|dep[oó]sito)\b[ :=-]*(.+)", re.IGNORECASE)


def _trim(text: str) -> tuple[float, int | None] | None:
    """The trim in metres that a line or a name states; and 1 if it says by the head, -1 by the stern."""
    text = text.strip().replace("−", "-")
    if _LEVEL.fullmatch(text):
        return 0.0, None
    if not (found := _TRIM.fullmatch(text)):
        return None
    way = {"a": "aft", "f": "fwd"}.get(way := (found["way"] or "").lower(), way)
    signed = way if not way or re.search(r"\+|ve\b|tiv", way) else f"positive {way}"
    heading = read_heading(f"trim {signed} {found['unit'] or found['first'] or 'm'}")
    if heading.name != "trim_m" or heading.factor is None:
        return None
    return value_of(found["figure"]) * heading.factor, heading.sense


def _text(row: Row) -> str:
    return " ".join(filter(None, row.cells))


def _stated(row: Row) -> tuple[float, int | None] | None:
    return _trim(text) if TRIM_LINE.match(text := _text(row)) else None


def _named_trims(names: list[str]) -> dict[str, tuple[float, int | None]]:
    """Sheets named 1, 2 and 3 are only counted."""
    trims = {name: trim for name in names if (trim := _trim(name))}
    return {} if all(re.fullmatch(r"[tT]?[1-9]\d*", name.strip()) for name in trims) else trims


def read_trims(path: Path, told: Told) -> Sheet:
    """One table, with a column for the trim if the file states any."""
    tables, delimiter, names = split(path)
    named = _named_trims(names)
    if len(tables) > 1 and (empty := [name for name in named if name not in tables]):
        raise InputError(path, f"sheet {empty[0]} is named for a trim, and has no table. Fill it or remove it.")
    sheets = []
    for name, rows in tables.items():
        if len(tables) > 1 and name not in named and not any(map(_stated, rows[:50])):
            more = ", or name each by its trim, as in -0.50."
            raise several_sheets(path, [name, *(other for other in tables if other != name)], more)
        sheets.append(sheet_of(path, name, rows, delimiter, told))
    first, *_ = sheets = _alike(sheets)
    if "trim_m" in first.headings and len(sheets) == 1:
        return replace(first, rows=[row for row in first.rows if not _stated(row)])
    rows, trims = [], []
    for sheet in sheets:
        titled = next(filter(None, map(_stated, reversed(sheet.title))), None)
        trim = titled or named.get(sheet.name)
        if titled and sheet.name in named and abs(abs(titled[0]) - abs(named[sheet.name][0])) > 0.005:
            fix = "Was it pasted from another? Correct one of them."
            raise InputError(path, f"sheet {sheet.name} says that its trim is {titled[0]:g} m. {fix}")
        for row in sheet.rows:
            if stated := _stated(row):
                trim = stated
            else:
                rows.append(replace(row, sheet=sheet.name if len(sheets) > 1 else ""))
                trims.append(trim)
    if "trim_m" in first.headings or (len(set(trims)) == 1 and not (trims[0] and trims[0][0])):
        return replace(first, rows=rows)
    if None in trims:
        fix = "Put a line such as Trim = 0 m above it."
        raise InputError(path, f"{first.line(rows[trims.index(None)])}: this part does not state its trim. {fix}")
    if len(sheets) == 1 and first.name in named and len(named) > 1:
        fix = f"Give {path.name.partition('#')[0]} alone, and every trim is read."
        raise InputError(path, f"this sheet is for one trim, and she is not level in it. {fix}")
    return _with_trims(first, rows, [trim for trim in trims if trim])


def _alike(sheets: list[Sheet]) -> list[Sheet]:
    """With the same columns in the same order. One that is not understood may be on some sheets only."""
    if len(sheets) == 1:
        return sheets
    first = sheets[0]
    for sheet in sheets:
        needed = [{each for each in one.meanings if each.known or is_figure(each.name)} for one in (first, sheet)]
        if needed[0] != needed[1] or sheet.across != first.across:
            fix = f"Head them alike, or name one after the file, as in {first.path.name}#{first.name}"
            raise InputError(first.path, f"sheets {first.name} and {sheet.name} have different columns. {fix}")
        if twice := next((each for each in needed[1] if each.name != UNUSED and sheet.meanings.count(each) > 1), None):
            raise InputError(first.path, f"sheet {sheet.name} has the column {twice.name} twice. Remove one.")
    owners = {each: (sheet, sheet.meanings.index(each)) for sheet in sheets for each in sheet.meanings}
    require_within_limits(first.path, 0, len(owners) * sum(len(sheet.rows) for sheet in sheets))

    def ordered(sheet: Sheet) -> Sheet:
        where = {each: column for column, each in enumerate(sheet.meanings)}
        rows = [
            row
            if _stated(row)
            else replace(row, cells=[row.cells[where[each]] if each in where else "" for each in owners])
            for row in sheet.rows
        ]
        return replace(
            sheet,
            header=replace(sheet.header, cells=[owner.header.cells[column] for owner, column in owners.values()]),
            rows=rows,
            headings=[each.name for each in owners],
            factors=[each.factor for each in owners],
            places=[owner.places[column] for owner, column in owners.values()],
            meanings=list(owners),
        )

    return list(map(ordered, sheets))


def unread_trims(sheet: Sheet) -> list[str]:
    """A sentence for each line of its title that seems to state a trim, and was not understood."""
    texts = [text for row in sheet.title if TRIM_LINE.match(text := _text(row)) and not _stated(row)]
    fix = "If the table is not for level trim, write it like Trim = 0.5 m by stern."
    return [
        f"{sheet.path.name}: no trim was read from {text!r:.100}. {fix}"
        for text in texts
        if "trim_m" not in sheet.headings
    ]


def _with_trims(first: Sheet, rows: list[Row], trims: list[tuple[float, int | None]]) -> Sheet:
    senses = {sense for trim_m, sense in trims if trim_m}
    if None in senses and len(senses) > 1:
        raise InputError(first.path, "only some of its trims say which end is down. Say so for all, or for none.")
    sense = None if None in senses else -1 if senses == {-1} else 1
    cells = [Stored(trim_m * (way or 1) * (sense or 1)) for trim_m, way in trims]
    return replace(
        first,
        header=replace(first.header, cells=[*first.header.cells, "Trim"]),
        rows=[replace(row, cells=[*row.cells, cell]) for row, cell in zip(rows, cells, strict=True)],
        headings=[*first.headings, "trim_m"],
        factors=[*first.factors, 1.0],
        places=[*first.places, 0],
        meanings=[*first.meanings, Heading("trim_m", known=True, sense=sense)],
    )


def read_tank(path: Path, told: Told, name: str, must_match: bool) -> tuple[Sheet, str]:
    """The rows of one tank, and what the file calls it. A file of one tank need not call it `name`."""
    tables, delimiter, _ = split(path)
    title = _choose(path, list(tables), name) if len(tables) > 1 else next(iter(tables))
    sheet = sheet_of(path, title, tables[title], delimiter, told)
    parts: dict[str, list[Row]] = {}
    if "tank" in sheet.headings:
        label = ""
        for row, cell in zip(sheet.rows, sheet.texts("tank"), strict=True):
            label = cell or label  # each is often named only on its first row
            parts.setdefault(label.lower(), []).append(row)
        if len(parts) == 1 and not (must_match and label and len(tables) == 1):
            return sheet, label
    else:
        label = next(filter(None, map(_tank, reversed(sheet.title))), "")
        for row in sheet.rows:
            if stated := _tank(row):
                label = stated
            else:
                parts.setdefault(label.lower(), []).append(row)
        if len(parts) < 2:
            return replace(sheet, rows=next(iter(parts.values()), sheet.rows)), ""
    return replace(sheet, rows=parts[_choose(path, list(parts), name)]), name


def _tank(row: Row) -> str:
    found = _TANK.fullmatch(_text(row)) if sum(map(is_figure, row.cells)) < 2 else None
    return found[1] if found else ""


def _choose(path: Path, names: list[str], name: str) -> str:
    for each in names:
        if each.strip().lower() == name.lower():
            return each
    raise InputError(path, f"no tank is named {name!r}. Set rows. {suggestion(name, sorted(names))}")
