"""How her margin, GM, weight and heel have gone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from rich.text import Text

from onboard.json_types.questions import TrendAnswer, TrendPoint
from onboard.json_types.snapshot import MarginPoint
from onboard.ui.layout import Lines, beside, heading
from onboard.ui.pixels import blank, draw
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase

_LABEL_WIDTH = 6
_Point = TypeVar("_Point", bound=MarginPoint, contravariant=True)


@dataclass(frozen=True)
class _Series(Generic[_Point]):
    value: Callable[[_Point], float | None]
    title: Phrase
    unit: str
    decimals: int
    always_shows: tuple[float, ...]  # so that noise is not drawn as a trend
    colour: Callable[[_Point], str] = lambda point: "curve"


MARGIN = _Series[MarginPoint](
    lambda point: 100 * point["margin"], Phrase("Margin"), "%", 0, (0, 20), lambda point: point["state"]
)
_GM = _Series[TrendPoint](lambda point: point["gm_m"], Phrase("GM"), "m", 2, (0, 0.5))
_WEIGHT = _Series[TrendPoint](lambda point: point["displacement_t"], Phrase("Weight"), "t", 1, ())
_HEEL = _Series[TrendPoint](lambda point: point["heel_deg"], Phrase("Heel"), "°", 1, (-5, 5))
_SERIES: list[list[_Series[TrendPoint]]] = [[MARGIN, _GM], [_WEIGHT, _HEEL]]


def page(theme: Theme, trend: TrendAnswer, width: int, height: int) -> Lines:
    span = f"{trend['span_s'] // 3600} h" if trend["span_s"] >= 3600 else f"{trend['span_s'] // 60} min"
    lines = [heading(theme, theme.say("The last {span}. Tap, or press ↑ ↓, for another span.", span=span), width)]
    half, tall = (width - 1) // 2, (height - 1) // 2
    for pair in _SERIES:
        lines += beside(*((chart(theme, series, trend["points"], half, tall), half) for series in pair))
    return lines


def chart(theme: Theme, series: _Series[_Point], points: Sequence[_Point | None], width: int, height: int) -> Lines:
    count, lines = width - _LABEL_WIDTH - 1, height - 1
    values, parts = np.full(count, np.nan), ["curve"] * count
    for column in range(count):
        first = column * len(points) // count
        group = list(filter(None, points[first : max((column + 1) * len(points) // count, first + 1)]))
        worst = min(group, key=lambda point: point["margin"], default=None)
        if worst and (value := series.value(worst)) is not None:
            values[column], parts[column] = value, series.colour(worst)
    known = values[~np.isnan(values)].tolist()
    ends = [*known, *series.always_shows] if series.always_shows else [*known, *(0.98 * mass_t for mass_t in known)]
    low, high = min(ends, default=0.0), max(ends, default=1.0)
    pixel = (high - low) / (2 * lines - 1)
    level = high - pixel * np.arange(2 * lines)[:, None]
    base = min(max(0.0, low), high)
    filled = (level >= np.minimum(values, base) - pixel / 2) & (level <= np.maximum(values, base) + pixel / 2)
    pixels = np.where(filled, [theme.colour(part) for part in parts], blank(count, lines))
    labels = {0: theme.figure(high, "", series.decimals), lines - 1: theme.figure(low, "", series.decimals)}
    latest = theme.figure(known[-1] if known else None, series.unit, series.decimals)
    title = Text.assemble(" " * (_LABEL_WIDTH + 1), theme.text(series.title), " ", (latest, theme.palette.strong))
    return [
        title,
        *(Text.assemble(f"{labels.get(row, ''):>{_LABEL_WIDTH}}│", line) for row, line in enumerate(draw(pixels))),
    ]
