"""A record of her logbook as a sentence. No collector checks a record's fields, so each may be of any type."""

import contextlib
from collections.abc import Mapping
from typing import cast

from onboard.json_types.records import Record
from onboard.report import trip_tables
from onboard.telemetry.messages import Json
from onboard.words.phrases import Figure, Phrase, Translatable


def sentence(record: Json, names: Mapping[str, str]) -> Translatable:
    """Of any but a condition or an alert. `names` are those of her tanks and loads."""
    match record:
        case {"kind": "start", "release": str(release)}:
            return Phrase("The monitor started, with release {release}.", release=release)
        case {"kind": "start"}:
            return Phrase("The monitor started.")
        case {"kind": "stop"}:
            return Phrase("Her monitor was shut down.")
        case {"kind": "files"}:
            return Phrase("The monitor read her files.")
        case {"kind": "departure"}:
            return Phrase("She left port.")
        case {"kind": "arrival"}:
            return Phrase("Her trip ended.")
        case {"kind": "replaced", "kept_as": None}:
            return Phrase("Her logbook had been deleted, and a new one was begun.")
        case {"kind": "replaced"}:
            return Phrase("Her logbook was damaged, and a new one was begun.")
        case {"kind": "waves"}:
            return Phrase("Her index of stability in waves (ISWI) is {index}.", index=figure(record.get("iswi")))
        case {"kind": "roll", "gm_m": int() | float()}:
            period, gm = figure(record.get("period_s"), "s", 1), figure(record["gm_m"], "m")
            return Phrase("She rolls in {period}, which gives a GM of {gm}.", period=period, gm=gm)
        case {"kind": "roll"}:
            return Phrase("Her roll gave no GM.")
        case {"kind": "ground", "ground": {"name": None, "cmo": cmo}}:
            return Phrase("She is on another ground, with CMO {cmo}.", cmo=figure(cmo))
        case {"kind": "entry", "do": "choose_ground", "name": None}:  # its name may have been withheld
            return Phrase("The crew changed the choice of ground.")
        case {"kind": "entry", "do": "silence"}:
            return Phrase("The crew silenced the alerts.")
        case {"kind": "entry", "do": "acknowledge"}:
            return Phrase("The crew acknowledged the alerts.")
    with contextlib.suppress(LookupError, TypeError, AttributeError, ArithmeticError, ValueError, RecursionError):
        for _, said in trip_tables.entries([(0.0, cast(Record, record))], names):
            return Phrase("The crew entered: {entry}", entry=said) if record["kind"] == "entry" else said
    if record["kind"] == "entry":
        return Phrase("The crew made an entry that this release cannot read.")
    return Phrase("She sent a record that this release cannot read ({kind}).", kind=str(record["kind"]))


def figure(value: object, unit: str = "", decimals: int | None = None) -> Figure:
    return Figure(value if isinstance(value, int | float) and abs(value) < 1e9 else None, unit, decimals)
