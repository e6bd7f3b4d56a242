"""The GZ curve: filled as far as it counts, a bare line beyond flooding, and the least that her rules allow."""

import math

import numpy as np
from numpy.typing import NDArray
from rich.text import Text

from onboard.json_types.assessment import AssessmentJson
from onboard.json_types.snapshot import Verdicts
from onboard.physics import Floats
from onboard.ui.layout import Lines
from onboard.ui.pixels import blank, draw
from onboard.ui.theme import Theme

_MARGIN = 4
_LEAST_TOP_M = 0.4  # a fixed scale lets the eye see the curve shrink
_GM_LINE_DEG = 15.0


def gz_plot(theme: Theme, assessment: AssessmentJson, verdicts: Verdicts, width: int, height: int) -> Lines:
    if not assessment["afloat"] or width < 16 or height < 4:
        return [Text(theme.say("No curve"))]
    gz_m, count, lines = np.array(assessment["gz"]["gz_m"]), width - _MARGIN, height - 1
    above = max(round(lines * 0.85), 2)
    top_m = max(math.ceil(gz_m.max() * 5) / 5, _LEAST_TOP_M)
    pixel_m, heel_deg = top_m / (2 * above), (np.arange(count) + 0.5) * 90 / count
    level_m = top_m - pixel_m * (np.arange(2 * lines)[:, None] + 0.5)
    lever_m, flooding_deg = np.interp(heel_deg, assessment["gz"]["heel_deg"], gz_m), assessment["flooding_angle_deg"]
    end = count if flooding_deg is None else min(int(flooding_deg / 90 * count), count - 1)
    dry = np.arange(count) < end

    pixels = blank(count, lines)
    pixels[dry & (level_m > 0) & (level_m <= lever_m)] = theme.colour("curve")
    pixels[dry & (level_m < 0) & (level_m >= lever_m)] = theme.colour("danger")
    pixels[~dry & _at(level_m, lever_m, pixel_m)] = theme.colour("hull")
    gm_line_m = (verdicts["least_gm_m"] or 0.0) * np.radians(heel_deg)
    gz_line_m = np.where(heel_deg >= verdicts["least_gz_from_deg"], verdicts["least_gz_m"] or 0.0, 0.0)
    least_m = np.where(heel_deg <= _GM_LINE_DEG, gm_line_m, gz_line_m)
    pixels[dry & (least_m > 0) & _at(level_m, least_m, pixel_m)] = theme.colour("limit")
    pixels[:, end : end + 1] = theme.colour("flooding")

    labels = {0: theme.figure(top_m, decimals=1), above - 1: "0"}
    plot = [Text.assemble(f"{labels.get(row, ''):>3}│", line) for row, line in enumerate(draw(pixels))]
    step = 15 if count >= 30 else 30
    axis = "".join(f"{heel}°".ljust((heel + step) * count // 90 - heel * count // 90) for heel in range(0, 90, step))
    return [*plot, Text(" " * _MARGIN + axis)]


def _at(level_m: Floats, line_m: Floats, pixel_m: float) -> NDArray[np.bool_]:
    """One pixel a column."""
    return np.asarray(np.floor(level_m / pixel_m) == np.floor(line_m / pixel_m - 1e-9))
