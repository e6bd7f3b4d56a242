"""What is aboard, where it lies, and who says so."""

from rich.text import Text

from onboard.ui.boat import boat
from onboard.ui.layout import Lines, Row, beside, columns, heading, wrap
from onboard.ui.look import Json, Look
from onboard.words.boxes import boxes, in_boxes
from onboard.words.phrases import Words

_ORIGINS = {"sensor": Words("sensor"), "entry": Words("entered"), "assumed": Words("ASSUMED")}
_PARTS = {"tank": "liquid", "hold": "hold", "deck": "deck", "hanging": "hanging"}


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    left = max(width - 58 - (width - 80) // 2, 16)
    right = width - left - 1
    weight = look.say("Weight {mass}", mass=look.figure(snapshot["assessment"]["displacement_t"], "t", 1))
    listed = [heading(look, weight, right), *gauges(look, snapshot, right), Text("")]
    listed += wrap(look.say("A box weighs {mass}.", mass=look.number(f"{snapshot['box_kg']:g} kg")), right)
    if awaited_t := snapshot["screen"]["awaited_t"]:
        awaited = in_boxes(awaited_t, snapshot["box_kg"] / 1000)
        listed += wrap(look.say("{mass} entered as stowed will count as the sensor sees it move.", mass=awaited), right)
    picture = [
        heading(look, heel_title(look, snapshot), left),
        *boat(look, snapshot["screen"]["picture"], left - 1, height - 1),
    ]
    return beside((picture, left), (listed, right))


def heel_title(look: Look, snapshot: Json) -> str:
    """The measured heel, or else the list that her loading gives."""
    if snapshot["heel_deg"] is not None:
        return look.say("Heel {angle}", angle=look.heel(snapshot["heel_deg"]))
    list_deg = snapshot["assessment"]["list_deg"]
    if not snapshot["assessment"]["afloat"]:
        return look.say("She does not float")
    return look.say("She capsizes") if list_deg is None else look.say("List {angle}", angle=look.heel(list_deg))


def gauges(look: Look, snapshot: Json, width: int, brief: bool = False) -> Lines:
    rows: list[Row] = []
    cells = 8 if width < 65 else 14
    for amount in snapshot["loading"]:
        doubt = look.palette.states["caution"] if amount["origin"] == "assumed" else ""
        filled = min(round(cells * amount["value"] / amount["full"]), cells)
        bar = Text.assemble(("█" * filled, look.colour(_PARTS[amount["kind"]])), "·" * (cells - filled))
        value = Text(look.figure(amount["value"], amount["unit"]) + "?" * bool(doubt), doubt or look.palette.strong)
        count = look.text(boxes(round(1000 * amount["value"] / snapshot["box_kg"]))) if amount["is_catch"] else ""
        more = bar, count, Text(look.text(_ORIGINS[amount["origin"]]), doubt)
        rows.append((amount["name"], value, *(() if brief else more)))
    return columns(rows, width, right=(1, 3))
