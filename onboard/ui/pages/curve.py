"""The GZ curve at full size."""

from rich.text import Text

from onboard.ui.assessed import Assessed
from onboard.ui.gz_plot import gz_plot
from onboard.ui.layout import Lines, Row, beside, columns, heading, wrap
from onboard.ui.theme import Theme

_KEY_WIDTH = 30


def page(theme: Theme, view: Assessed, width: int, height: int) -> Lines:
    (_, assessment, verdicts), left = view, width - _KEY_WIDTH - 1
    title = (
        theme.say("GZ in metres, to port") if assessment["side"] == "port" else theme.say("GZ in metres, to starboard")
    )

    def row(part: str | None, label: str, value: float | None, unit: str) -> Row:
        return (
            Text("■", theme.colour(part)) if part else "",
            label,
            Text(theme.figure(value, unit), theme.palette.strong),
        )

    rows = [
        row("curve", theme.say("Greatest GZ"), verdicts["greatest_gz_m"], "m"),
        row("limit", theme.say("Least GZ from 30°"), verdicts["least_gz_m"], "m"),
        row("limit", theme.say("Least GM (slope)"), verdicts["least_gm_m"], "m"),
        row("flooding", theme.say("Floods at"), assessment["flooding_angle_deg"], "°"),
        row(None, theme.say("Deck edge under at"), assessment["deck_edge_angle_deg"], "°"),
        row(None, theme.say("GZ vanishes at"), assessment["vanishing_angle_deg"], "°"),
    ]
    note = wrap(theme.say("The more there is under the curve, the more it takes to capsize her."), _KEY_WIDTH)
    key = [*columns(rows, _KEY_WIDTH, right=(2,), shrinks=1), Text(""), *note]
    return [
        heading(theme, title, width),
        *beside((gz_plot(theme, assessment, verdicts, left, height - 1), left), (key, _KEY_WIDTH)),
    ]
