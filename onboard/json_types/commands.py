"""A command of monitor/commands.py, as a screen sends it and the logbook keeps it."""

from typing import Required, TypedDict


class CommandJson(TypedDict, total=False):
    """`do` says which of the other keys it has."""

    do: Required[str]
    feed: str
    amount: float
    in_units: bool
    source: str | None
    target: str | None
    mass_t: float
    moves: "list[CommandJson]"
    name: str | None
    box_kg: float
    freeboard_m: float
    hs_m: float | None
    tz_s: float | None
    off_bow_deg: float | None
    at: str | None
    number: int | None
    keys: list[str] | None
    by: str
    device: str
    sure: bool


class ReplyJson(TypedDict):
    refused: str | None  # the reason, in the skipper's words
    query: bool  # whether it would be taken if it were sent again as sure
    saved: bool
