"""The page for a glance: the boat, her figures, what she can still take, her curve and her ISWI."""

from rich.text import Text

from onboard.figures import NO_VALUE
from onboard.json_types.assessment import AssessmentJson
from onboard.json_types.snapshot import Snapshot
from onboard.ui import floods, iswi
from onboard.ui.assessed import Assessed
from onboard.ui.boat import boat
from onboard.ui.gz_plot import gz_plot
from onboard.ui.layout import Lines, Row, beside, columns, heading, shortened, wrap
from onboard.ui.pages import trends
from onboard.ui.pages.limits import snag_verdict
from onboard.ui.pages.loads import gauges, heel_title
from onboard.ui.theme import Theme
from onboard.words.boxes import boxes, tonnes
from onboard.words.gear import counted

_ARROWS = {1: " ↑", -1: " ↓", 0: ""}
_FIGURES_WIDTH, _LEAST_TREND, _LEAST_PLOT = 34, 4, 9
_FIXED_LINES = 7  # two headings, four figures and the highest waves


def page(theme: Theme, view: Assessed, width: int, height: int) -> Lines:
    snapshot, assessment, verdicts = view
    height -= 1  # the ISWI and its words take the last line
    middle = _FIGURES_WIDTH + (width - 80) // 5
    left = (width - middle - 2) // 2
    right = width - middle - left - 2
    is_crowded = len(snapshot["screen"]["limits"]) + bool(assessment["snag"]) > height - _FIXED_LINES
    centre = figures(theme, view, middle, with_e70=not is_crowded)
    centre += room(theme, view, middle, height - len(centre))
    if (spare := height - len(centre)) >= _LEAST_TREND:
        centre += [
            heading(theme, theme.say("Trend of the margin"), middle),
            *trends.chart(theme, trends.MARGIN, snapshot["screen"]["margins"], middle, spare)[1:],
        ]
    aboard = [heading(theme, theme.say("Aboard"), right), *gauges(theme, snapshot, right, brief=True)]
    aboard = aboard if height - len(aboard) >= _LEAST_PLOT else []
    curve = [
        heading(theme, _curve_title(theme, assessment), right),
        *gz_plot(theme, assessment, verdicts, right, height - len(aboard) - 1),
        *aboard,
    ]
    opened = _stands_open(theme, snapshot, left)
    picture = [
        heading(theme, heel_title(theme, view), left),
        *boat(theme, verdicts["picture"], left - 1, height - 1 - len(opened)),
        *opened,
    ]
    blocks = (picture, left), (centre, middle), (_water(theme, snapshot, right) or curve, right)
    return [*beside(*blocks)[:height], iswi.in_one_line(theme, view, width)]


def _stands_open(theme: Theme, snapshot: Snapshot, width: int) -> Lines:
    if not (names := snapshot["screen"]["stands_open"]):
        return []
    more = f" +{len(names) - 1}" * (len(names) > 1)
    said = theme.say("Open: {names}", names=names[0] + more)
    return wrap(Text(said, theme.palette.strong), width, 2)


def _water(theme: Theme, snapshot: Snapshot, width: int) -> Lines:
    """It takes the place of her curve while a bilge is wet."""
    lines: Lines = []
    for flood in snapshot["floods"]:
        lines += [Text(shortened(flood["name"], width)), *floods.facts(theme, flood), Text("")]
    return [heading(theme, theme.say("Water aboard"), width, theme.palette.states["danger"]), *lines] if lines else []


def figures(theme: Theme, view: Assessed, width: int, with_e70: bool = True) -> Lines:
    (snapshot, assessment, verdicts), palette = view, theme.palette
    galician = assessment["galician"]

    def shown(label: str, value: float | None, unit: str, decimals: int, note: str = "", style: str = "") -> Row:
        return label, Text(theme.figure(value, unit, decimals), style or palette.strong), note

    def against(label: str, value: float | None, least: float | None, passes: bool, unit: str, decimals: int) -> Row:
        note = theme.say("min. {least}", least=theme.figure(least, "", decimals))
        return shown(label, value, unit, decimals, note, "" if passes else palette.states["danger"])

    rows = [
        against(
            theme.say("GM, roll") if assessment["gm_lowered_m"] else "GM",
            assessment["gm_m"],
            verdicts["least_gm_m"],
            verdicts["gm_passes"],
            "m",
            2,
        ),
        against("SC", galician["sc"], galician["sc_min"], verdicts["sc_passes"], "", 1),
        *[shown("e70", assessment["e70_m_rad"], "", 3, "m·rad")] * with_e70,
        shown(theme.say("Freeboard"), assessment["freeboard_m"], "m", 2),
    ]
    margin = verdicts["margin"]
    title = (
        theme.say("Margin {margin}", margin=theme.figure(100 * margin, "%")) + _ARROWS[snapshot["screen"]["direction"]]
    )
    return [heading(theme, title, width, palette.states[assessment["state"]]), *columns(rows, width, right=(1,), gap=2)]


def room(theme: Theme, view: Assessed, width: int, height: int) -> Lines:
    snapshot, assessment, _ = view
    screen = snapshot["screen"]
    title = theme.say("Room while green") if screen["room_until"] == "amber" else theme.say("Room before red")
    rows: list[Row] = []
    snag: list[Row] = [(theme.say("Snag"), snag_verdict(theme, assessment["snag"]))] if assessment["snag"] else []
    for limit in screen["limits"][: height - 2 - len(snag)]:
        count = theme.text(boxes(limit["room_boxes"])) if limit["is_catch"] else ""
        if limit["counted_in"]:
            count = theme.text(counted(limit["counted_in"], limit["room_count"] or 0))
        rows.append((limit["short_name"], Text(theme.text(tonnes(limit["room_t"])), theme.palette.strong), count))
    highest_m = snapshot["sea"]["highest_hs_m"] if snapshot["sea"] else assessment["wolfson"]["limiting_hs_m"]
    sea = Text(theme.figure(highest_m, "m", 1), theme.palette.strong)
    grounds = f"{sum(ground['open'] for ground in snapshot['grounds'])}/{len(snapshot['grounds'])}"
    now = theme.say("now {height}", height=theme.figure(snapshot["sea"]["hs_m"], "m", 1)) if snapshot["sea"] else "Hs"
    rows = rows or [(theme.say("Catch"), NO_VALUE)]
    rows += [
        *snag,
        (theme.say("Waves to"), sea, now),
        (theme.say("Grounds"), Text(grounds, theme.palette.strong), theme.say("open")),
    ]
    return [heading(theme, title, width), *columns(rows[: height - 1], width, right=(1,), gap=2)]


def _curve_title(theme: Theme, assessment: AssessmentJson) -> Text:
    title, flooding_deg = Text("GZ", theme.palette.strong), assessment["flooding_angle_deg"]
    if flooding_deg is None:
        return title
    floods = theme.say("floods {angle}", angle=theme.figure(flooding_deg, "°", 0))
    return Text.assemble(title, " ", (floods, theme.colour("flooding")))
