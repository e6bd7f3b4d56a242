"""What is aboard, where it lies, and who says so."""

from rich.text import Text

from onboard.json_types.snapshot import Snapshot
from onboard.ui import amounts, floods
from onboard.ui.assessed import Assessed
from onboard.ui.boat import boat
from onboard.ui.layout import Lines, Row, beside, columns, heading, wrap
from onboard.ui.theme import Theme
from onboard.words.boxes import in_boxes
from onboard.words.phrases import Phrase

_ORIGINS = {"sensor": Phrase("sensor"), "entry": Phrase("entered"), "assumed": Phrase("ASSUMED")}
_PARTS = {"tank": "liquid", "bilge": "liquid", "hold": "hold", "deck": "deck", "hanging": "hanging"}
_LATEST_FREEBOARDS = 8


def page(theme: Theme, view: Assessed, width: int, height: int) -> Lines:
    snapshot, assessment, verdicts = view
    left = max(width - 58 - (width - 80) // 2, 16)
    right = width - left - 1
    weight = theme.say("Weight {mass}", mass=theme.figure(assessment["displacement_t"], "t", 1))
    listed = [heading(theme, weight, right), *gauges(theme, snapshot, right), Text("")]
    listed += wrap(theme.say("A box weighs {mass}.", mass=theme.number(f"{snapshot['box_kg']:g} kg")), right)
    if awaited_t := snapshot["screen"]["awaited_t"]:
        awaited = in_boxes(awaited_t, snapshot["box_kg"] / 1000)
        listed += wrap(
            theme.say("{mass} entered as stowed will count as the sensor sees it move.", mass=awaited), right
        )
    for flood in snapshot["floods"]:
        listed += wrap(Text(f"{flood['name']}: ").append(Text(". ").join(floods.facts(theme, flood))), right, indent=2)
    picture = [
        heading(theme, heel_title(theme, view), left),
        *boat(theme, verdicts["picture"], left - 1, height - 1),
    ]
    return [*beside((picture, left), (listed, right)), *_freeboards(theme, snapshot, width)]


def _freeboards(theme: Theme, snapshot: Snapshot, width: int) -> Lines:
    if not snapshot["freeboards"]:
        return []
    say = theme.say
    rows: list[Row] = [(say("Freeboard"), say("She weighed"), say("As loaded"), say("More"), say("Of her lightship"))]
    for each in snapshot["freeboards"][::-1][:_LATEST_FREEBOARDS]:
        more = theme.number(f"{each['displacement_t'] - each['loaded_t']:+.1f} t")
        weights = (theme.figure(mass_t, "t", 1) for mass_t in (each["displacement_t"], each["loaded_t"]))
        share = theme.number(f"{100 * each['lightship_share']:+.1f} %")
        rows.append((theme.figure(each["freeboard_m"], "m"), *weights, Text(more, theme.palette.strong), share))
    title = heading(theme, say("Freeboards read at the quay, newest first"), width)
    return [title, *columns(rows, width, right=range(5), gap=3)]


def heel_title(theme: Theme, view: Assessed) -> str:
    """The measured heel, or else the list that her loading gives."""
    snapshot, assessment, _ = view
    if snapshot["heel_deg"] is not None:
        return theme.say("Heel {angle}", angle=theme.heel(snapshot["heel_deg"]))
    list_deg = assessment["list_deg"]
    if not assessment["afloat"]:
        return theme.say("She does not float")
    return theme.say("She capsizes") if list_deg is None else theme.say("List {angle}", angle=theme.heel(list_deg))


def gauges(theme: Theme, snapshot: Snapshot, width: int, brief: bool = False) -> Lines:
    rows: list[Row] = []
    cells = 8 if width < 65 else 14
    for amount in snapshot["loading"]:
        if brief and amount["kind"] not in ("tank", "hold", "deck", "hanging") and not amount["value"]:
            continue
        doubt = theme.palette.states["caution"] if amount["origin"] == "assumed" else ""
        filled = min(round(cells * amount["value"] / amount["full"]), cells)
        part = _PARTS.get(amount["kind"])
        bar = Text.assemble(("█" * filled, theme.colour(part)), "·" * (cells - filled)) if part else ""
        said = amounts.in_words(theme, snapshot, amount, amount["value"])
        value = Text(said + "?" * bool(doubt), doubt or theme.palette.strong)
        count = amounts.count(theme, snapshot, amount, amount["value"])
        more = bar, count, Text(theme.text(_ORIGINS[amount["origin"]]), doubt)
        rows.append((amount["name"], value, *(() if brief else more)))
    return columns(rows, width, right=(1, 3))
