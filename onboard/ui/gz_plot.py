"""The GZ curve: filled as far as it counts, and a bare line beyond flooding."""

import math

import numpy as np
from rich.text import Text

from onboard.ui.look import Json
from onboard.ui.pixels import draw

_MARGIN = 5
_LEAST_TOP_M = 0.4  # a fixed scale lets the eye see the curve shrink


def gz_plot(assessment: Json | None, width: int, height: int) -> Text:
    if not (assessment and assessment["afloat"]) or width < 20 or height < 4:
        return Text("No curve")
    gz_m, columns, lines = assessment["gz"]["gz_m"], width - _MARGIN, height - 1
    above = max(round(lines * 0.8), 2)
    top_m = max(math.ceil(max(gz_m) * 5) / 5, _LEAST_TOP_M)
    heel_deg = (np.arange(columns) + 0.5) * 90 / columns
    lever_m, flooding_deg = np.interp(heel_deg, assessment["gz"]["heel_deg"], gz_m), assessment["flooding_angle_deg"]
    flooding_column = None if flooding_deg is None else min(int(flooding_deg / 90 * columns), columns - 1)

    def pixel(row: int, column: int) -> str | None:
        level_m = top_m * (1 - (row + 0.5) / (2 * above))
        if column == flooding_column:
            return "magenta"
        if flooding_column is not None and column > flooding_column:
            return "white" if abs(level_m - lever_m[column]) <= top_m / (4 * above) else None
        if not min(lever_m[column], 0) <= level_m <= max(lever_m[column], 0):
            return None
        return "cyan" if level_m > 0 else "red"

    picture = draw([[pixel(row, column) for column in range(columns)] for row in range(2 * lines)])
    labels = {0: f"{top_m:.1f}", above - 1: "0"}
    plot = [Text(f"{labels.get(index, ''):>3} │") + line for index, line in enumerate(picture.split("\n"))]
    axis = "".join(f"{heel}°".ljust((heel + 15) * columns // 90 - heel * columns // 90) for heel in range(0, 90, 15))
    return Text("\n", no_wrap=True).join([*plot, Text(" " * _MARGIN + axis)])
