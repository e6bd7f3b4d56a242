"""How her margin, GM, weight and heel have gone."""

from dataclasses import dataclass

import numpy as np
from rich.text import Text

from onboard.criteria.check import State
from onboard.ui.layout import Lines, beside, heading
from onboard.ui.pixels import blank, draw
from onboard.ui.theme import Json, Theme
from onboard.words.phrases import Phrase

_LABEL_WIDTH = 6


@dataclass(frozen=True)
class _Series:
    key: str
    title: Phrase
    unit: str
    decimals: int
    always_shows: tuple[float, ...]  # so that noise is not drawn as a trend
    times: float = 1.0


MARGIN = _Series("margin", Phrase("Margin"), "%", 0, (0, 20), times=100)
_SERIES = (
    (MARGIN, _Series("gm_m", Phrase("GM"), "m", 2, (0, 0.5))),
    (_Series("displacement_t", Phrase("Weight"), "t", 1, ()), _Series("heel_deg", Phrase("Heel"), "°", 1, (-5, 5))),
)


def page(theme: Theme, trend: Json, width: int, height: int) -> Lines:
    span = f"{trend['span_s'] // 3600} h" if trend["span_s"] >= 3600 else f"{trend['span_s'] // 60} min"
    lines = [heading(theme, theme.say("The last {span}. Tap, or press ↑ ↓, for another span.", span=span), width)]
    half, tall = (width - 1) // 2, (height - 1) // 2
    for pair in _SERIES:
        lines += beside(*((chart(theme, series, trend["points"], half, tall), half) for series in pair))
    return lines


def chart(theme: Theme, series: _Series, points: list[Json | None], width: int, height: int) -> Lines:
    count, lines = width - _LABEL_WIDTH - 1, height - 1
    values = np.full(count, np.nan)
    for column in range(count):
        first = column * len(points) // count
        group = list(filter(None, points[first : max((column + 1) * len(points) // count, first + 1)]))
        if group and (value := min(group, key=lambda point: point["margin"])[series.key]) is not None:
            values[column] = value * series.times
    known = values[~np.isnan(values)].tolist()
    ends = [*known, *series.always_shows] if series.always_shows else [*known, *(0.98 * mass_t for mass_t in known)]
    low, high = min(ends, default=0.0), max(ends, default=1.0)
    pixel = (high - low) / (2 * lines - 1)
    level = high - pixel * np.arange(2 * lines)[:, None]
    base = min(max(0.0, low), high)
    filled = (level >= np.minimum(values, base) - pixel / 2) & (level <= np.maximum(values, base) + pixel / 2)
    parts = [State.of_margin(value / series.times) if series is MARGIN else "curve" for value in values]
    pixels = np.where(filled, [theme.colour(part) for part in parts], blank(count, lines))
    labels = {0: theme.figure(high, "", series.decimals), lines - 1: theme.figure(low, "", series.decimals)}
    latest = theme.figure(known[-1] if known else None, series.unit, series.decimals)
    title = Text.assemble(" " * (_LABEL_WIDTH + 1), theme.text(series.title), " ", (latest, theme.palette.strong))
    return [
        title,
        *(Text.assemble(f"{labels.get(row, ''):>{_LABEL_WIDTH}}│", line) for row, line in enumerate(draw(pixels))),
    ]
