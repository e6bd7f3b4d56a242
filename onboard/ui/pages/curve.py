"""The GZ curve at full size."""

from rich.text import Text

from onboard.ui.gz_plot import gz_plot, required, required_gm_m
from onboard.ui.layout import Lines, Row, beside, columns, heading, wrap
from onboard.ui.look import Json, Look

_KEY_WIDTH = 30


def page(look: Look, snapshot: Json, width: int, height: int) -> Lines:
    assessment, left = snapshot["assessment"], width - _KEY_WIDTH - 1
    title = (
        look.say("GZ in metres, to port") if assessment["side"] == "port" else look.say("GZ in metres, to starboard")
    )

    def row(part: str | None, label: str, value: float | None, unit: str) -> Row:
        return Text("■", look.colour(part)) if part else "", label, Text(look.figure(value, unit), look.palette.strong)

    gz_m = assessment["gz"]["gz_m"][: int(assessment["flooding_angle_deg"] or 90) + 1]
    rows = [
        row("curve", look.say("Greatest GZ"), max(gz_m) if assessment["afloat"] else None, "m"),
        row("limit", look.say("Least GZ from 30°"), required(assessment, "F"), "m"),
        row("limit", look.say("Least GM (slope)"), required_gm_m(assessment), "m"),
        row("flooding", look.say("Floods at"), assessment["flooding_angle_deg"], "°"),
        row(None, look.say("Deck edge under at"), assessment["deck_edge_angle_deg"], "°"),
        row(None, look.say("GZ vanishes at"), assessment["vanishing_angle_deg"], "°"),
    ]
    note = wrap(look.say("The more there is under the curve, the more it takes to capsize her."), _KEY_WIDTH)
    key = [*columns(rows, _KEY_WIDTH, right=(2,), shrinks=1), Text(""), *note]
    return [
        heading(look, title, width),
        *beside((gz_plot(look, assessment, left, height - 1), left), (key, _KEY_WIDTH)),
    ]
