"""The page for a glance: the boat, her figures, what she can still take, and her curve."""

from rich.text import Text

from onboard.figures import NO_VALUE
from onboard.ui.boat import boat
from onboard.ui.gz_plot import gz_plot, required_gm_m
from onboard.ui.layout import Lines, Row, beside, columns, heading
from onboard.ui.look import Json, Look
from onboard.ui.pages import trends
from onboard.ui.pages.loads import gauges, heel_title
from onboard.words.boxes import boxes, tonnes
from onboard.words.phrases import Words

_SHORT_NAMES = {"hold": Words("Hold"), "deck": Words("Deck"), "hanging": Words("Lift")}
_ARROWS = {1: " ↑", -1: " ↓", 0: ""}
_FIGURES_WIDTH, _LEAST_TREND, _LEAST_PLOT = 34, 4, 9


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    assessment = snapshot["assessment"]
    middle = _FIGURES_WIDTH + (width - 80) // 5
    left = (width - middle - 2) // 2
    right = width - middle - left - 2
    centre = figures(look, snapshot, middle)
    centre += room(look, snapshot, middle, height - len(centre))
    if (spare := height - len(centre)) >= _LEAST_TREND:
        points = [None if margin is None else {"margin": margin} for margin in snapshot["screen"]["margins"]]
        centre += [
            heading(look, look.say("Trend of the margin"), middle),
            *trends.chart(look, trends.MARGIN, points, middle, spare)[1:],
        ]
    aboard = [heading(look, look.say("Aboard"), right), *gauges(look, snapshot, right, brief=True)]
    aboard = aboard if height - len(aboard) >= _LEAST_PLOT else []
    curve = [
        heading(look, _curve_title(look, assessment), right),
        *gz_plot(look, assessment, right, height - len(aboard) - 1),
        *aboard,
    ]
    picture = [
        heading(look, heel_title(look, snapshot), left),
        *boat(look, snapshot["screen"]["picture"], left - 1, height - 1),
    ]
    return beside((picture, left), (centre, middle), (curve, right))[:height]


def figures(look: Look, snapshot: Json, width: int) -> Lines:
    assessment, palette = snapshot["assessment"], look.palette
    galician, iswi = assessment["galician"], assessment["iswi"]

    def shown(label: str, value: float | None, unit: str, decimals: int, note: str = "", style: str = "") -> Row:
        return label, Text(look.figure(value, unit, decimals), style or palette.strong), note

    def against(label: str, value: float | None, least: float | None, unit: str, decimals: int) -> Row:
        fails = value is None or least is None or value < least
        note = look.say("min. {least}", least=look.figure(least, "", decimals))
        return shown(label, value, unit, decimals, note, palette.states["danger"] if fails else "")

    rows = [
        against(
            look.say("GM, roll") if assessment["gm_lowered_m"] else "GM",
            assessment["gm_m"],
            required_gm_m(assessment),
            "m",
            2,
        ),
        against("SC", galician["sc"], galician["sc_min"], "", 1),
        shown("e70", assessment["e70_m_rad"], "", 3, "m·rad"),
        shown(look.say("Freeboard"), assessment["freeboard_m"], "m", 2),
        shown(
            look.say("ISWI est.") if assessment["estimates"] else "ISWI",
            *(iswi and iswi["value"], "", 2),
            style="" if snapshot["iswi_is_current"] else palette.ink,
        ),
    ]
    margin = snapshot["screen"]["margin"]
    title = (
        look.say("Margin {margin}", margin=look.figure(100 * margin, "%")) + _ARROWS[snapshot["screen"]["direction"]]
    )
    return [heading(look, title, width, palette.states[assessment["state"]]), *columns(rows, width, right=(1,), gap=2)]


def room(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    """To amber while she is green, and after that to red."""
    assessment, amounts = snapshot["assessment"], {amount["feed"]: amount for amount in snapshot["loading"]}
    colour, title = (
        ("green", look.say("Room while green")) if snapshot["state"] == "safe" else ("red", look.say("Room before red"))
    )
    kinds = [amount["kind"] for amount in amounts.values() if amount["is_catch"] or amount["kind"] == "hanging"]
    rows: list[Row] = []
    for limit in (snapshot["limits"] or [])[: height - 3]:
        amount = amounts[limit["feed"]]
        name = look.text(_SHORT_NAMES[amount["kind"]]) if kinds.count(amount["kind"]) == 1 else amount["name"]
        in_boxes = look.text(boxes(limit[f"{colour}_boxes"])) if amount["is_catch"] else ""
        rows.append((name, Text(look.text(tonnes(limit[f"{colour}_t"])), look.palette.strong), in_boxes))
    sea = Text(look.figure(assessment["wolfson"]["limiting_hs_m"], "m", 1), look.palette.strong)
    grounds = f"{sum(ground['open'] for ground in snapshot['grounds'])}/{len(snapshot['grounds'])}"
    now = look.say("now {height}", height=look.figure(snapshot["sea"]["hs_m"], "m", 1)) if snapshot["sea"] else "Hs"
    rows = rows or [(look.say("Catch"), NO_VALUE)]
    rows += [
        (look.say("Waves to"), sea, now),
        (look.say("Grounds"), Text(grounds, look.palette.strong), look.say("open")),
    ]
    return [heading(look, title, width), *columns(rows, width, right=(1,), gap=2)]


def _curve_title(look: Look, assessment: Json) -> Text:
    title, flooding_deg = Text("GZ", look.palette.strong), assessment["flooding_angle_deg"]
    if flooding_deg is None:
        return title
    floods = look.say("floods {angle}", angle=look.figure(flooding_deg, "°", 0))
    return Text.assemble(title, " ", (floods, look.colour("flooding")))
