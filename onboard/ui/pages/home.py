"""The page for a glance: the boat, her figures, what she can still take, and her curve."""

from rich.text import Text

from onboard.figures import NO_VALUE
from onboard.ui.boat import boat
from onboard.ui.gz_plot import gz_plot, required_gm_m
from onboard.ui.layout import Lines, Row, beside, columns, heading
from onboard.ui.pages import trends
from onboard.ui.pages.loads import gauges, heel_title
from onboard.ui.theme import Json, Theme
from onboard.words.boxes import boxes, tonnes
from onboard.words.phrases import Phrase

_SHORT_NAMES = {"hold": Phrase("Hold"), "deck": Phrase("Deck"), "hanging": Phrase("Lift")}
_ARROWS = {1: " ↑", -1: " ↓", 0: ""}
_FIGURES_WIDTH, _LEAST_TREND, _LEAST_PLOT = 34, 4, 9


def page(theme: Theme, snapshot: Json, width: int, height: int) -> Lines:
    assessment = snapshot["assessment"]
    middle = _FIGURES_WIDTH + (width - 80) // 5
    left = (width - middle - 2) // 2
    right = width - middle - left - 2
    centre = figures(theme, snapshot, middle)
    centre += room(theme, snapshot, middle, height - len(centre))
    if (spare := height - len(centre)) >= _LEAST_TREND:
        points = [None if margin is None else {"margin": margin} for margin in snapshot["screen"]["margins"]]
        centre += [
            heading(theme, theme.say("Trend of the margin"), middle),
            *trends.chart(theme, trends.MARGIN, points, middle, spare)[1:],
        ]
    aboard = [heading(theme, theme.say("Aboard"), right), *gauges(theme, snapshot, right, brief=True)]
    aboard = aboard if height - len(aboard) >= _LEAST_PLOT else []
    curve = [
        heading(theme, _curve_title(theme, assessment), right),
        *gz_plot(theme, assessment, right, height - len(aboard) - 1),
        *aboard,
    ]
    picture = [
        heading(theme, heel_title(theme, snapshot), left),
        *boat(theme, snapshot["screen"]["picture"], left - 1, height - 1),
    ]
    return beside((picture, left), (centre, middle), (curve, right))[:height]


def figures(theme: Theme, snapshot: Json, width: int) -> Lines:
    assessment, palette = snapshot["assessment"], theme.palette
    galician, iswi = assessment["galician"], assessment["iswi"]

    def shown(label: str, value: float | None, unit: str, decimals: int, note: str = "", style: str = "") -> Row:
        return label, Text(theme.figure(value, unit, decimals), style or palette.strong), note

    def against(label: str, value: float | None, least: float | None, unit: str, decimals: int) -> Row:
        fails = value is None or least is None or value < least
        note = theme.say("min. {least}", least=theme.figure(least, "", decimals))
        return shown(label, value, unit, decimals, note, palette.states["danger"] if fails else "")

    rows = [
        against(
            theme.say("GM, roll") if assessment["gm_lowered_m"] else "GM",
            assessment["gm_m"],
            required_gm_m(assessment),
            "m",
            2,
        ),
        against("SC", galician["sc"], galician["sc_min"], "", 1),
        shown("e70", assessment["e70_m_rad"], "", 3, "m·rad"),
        shown(theme.say("Freeboard"), assessment["freeboard_m"], "m", 2),
        shown(
            theme.say("ISWI est.") if assessment["estimates"] else "ISWI",
            *(iswi and iswi["value"], "", 2),
            style="" if snapshot["iswi_is_current"] else palette.ink,
        ),
    ]
    margin = snapshot["screen"]["margin"]
    title = (
        theme.say("Margin {margin}", margin=theme.figure(100 * margin, "%")) + _ARROWS[snapshot["screen"]["direction"]]
    )
    return [heading(theme, title, width, palette.states[assessment["state"]]), *columns(rows, width, right=(1,), gap=2)]


def room(theme: Theme, snapshot: Json, width: int, height: int) -> Lines:
    """To amber while she is green, and after that to red."""
    assessment, amounts = snapshot["assessment"], {amount["feed"]: amount for amount in snapshot["loading"]}
    colour, title = (
        ("green", theme.say("Room while green"))
        if snapshot["state"] == "safe"
        else ("red", theme.say("Room before red"))
    )
    kinds = [amount["kind"] for amount in amounts.values() if amount["is_catch"] or amount["kind"] == "hanging"]
    rows: list[Row] = []
    for limit in (snapshot["limits"] or [])[: height - 3]:
        amount = amounts[limit["feed"]]
        name = theme.text(_SHORT_NAMES[amount["kind"]]) if kinds.count(amount["kind"]) == 1 else amount["name"]
        in_boxes = theme.text(boxes(limit[f"{colour}_boxes"])) if amount["is_catch"] else ""
        rows.append((name, Text(theme.text(tonnes(limit[f"{colour}_t"])), theme.palette.strong), in_boxes))
    sea = Text(theme.figure(assessment["wolfson"]["limiting_hs_m"], "m", 1), theme.palette.strong)
    grounds = f"{sum(ground['open'] for ground in snapshot['grounds'])}/{len(snapshot['grounds'])}"
    now = theme.say("now {height}", height=theme.figure(snapshot["sea"]["hs_m"], "m", 1)) if snapshot["sea"] else "Hs"
    rows = rows or [(theme.say("Catch"), NO_VALUE)]
    rows += [
        (theme.say("Waves to"), sea, now),
        (theme.say("Grounds"), Text(grounds, theme.palette.strong), theme.say("open")),
    ]
    return [heading(theme, title, width), *columns(rows, width, right=(1,), gap=2)]


def _curve_title(theme: Theme, assessment: Json) -> Text:
    title, flooding_deg = Text("GZ", theme.palette.strong), assessment["flooding_angle_deg"]
    if flooding_deg is None:
        return title
    floods = theme.say("floods {angle}", angle=theme.figure(flooding_deg, "°", 0))
    return Text.assemble(title, " ", (floods, theme.colour("flooding")))
