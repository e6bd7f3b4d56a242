"""An amount of her loading, in its own terms."""

from onboard.json_types.snapshot import Snapshot
from onboard.json_types.status import AmountJson
from onboard.ui.theme import Theme
from onboard.words.boxes import boxes
from onboard.words.gear import counted


def in_words(theme: Theme, snapshot: Snapshot, amount: AmountJson, value: float) -> str:
    if words := snapshot["screen"]["switch_words"].get(amount["feed"]):
        return words[value >= 0.5]
    return theme.figure(value, amount["unit"], 1 if amount["kind"] == "ice" else None)


def count(theme: Theme, snapshot: Snapshot, amount: AmountJson, value: float) -> str:
    """Of boxes, strings or nets. Nothing, for what is not counted."""
    if amount["counted_in"] and amount["unit_t"]:
        return theme.text(counted(amount["counted_in"], round(value / amount["unit_t"])))
    return theme.text(boxes(round(1000 * value / snapshot["box_kg"]))) if amount["is_catch"] else ""
