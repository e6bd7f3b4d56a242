"""The hazards at each speed and heading, and the smallest change that clears them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.criteria.waves.index import MODES
from onboard.physics import Floats
from onboard.words.phrases import Phrase

# Gravest first.
DANGERS = {
    **{mode: MODES[mode] for mode in ("surf_riding", "pure_loss", "parametric_roll")},
    "synchronous_roll": Phrase("Synchronous roll"),
}
HAZARDS = DANGERS | {"successive_high_waves": Phrase("Successive high waves")}  # that one is at most marginal
_OF_SPEED = 2  # the first two
CLEAR, MARGINAL, DANGEROUS = range(3)
OFF_BOW_DEG = np.arange(0.0, 181.0, 15.0)  # where the waves come from. Both sides are alike
_STEERAGE_KN = 2.0
_DEG_A_KNOT = 15.0  # a skipper would as soon turn this far as lose a knot
_FASTER_COSTS, _CROSSING_COSTS_KN, _MARGINAL_COSTS_KN = 2.0, 4.0, 5.0

Cell = tuple[int, int]  # speed, heading


@dataclass(frozen=True)
class Change:
    speed_kn: float | None  # None for as she goes
    turn_deg: float  # positive away from the waves


@dataclass(frozen=True, eq=False)
class Polar:
    speeds_kn: Floats
    levels: NDArray[np.int8]  # by (hazard, speed, heading)
    service_kn: float
    heavy_roll_deg: float  # the measured root-mean-square roll from which synchronous roll is dangerous

    def cell(self, speed_kn: float, off_bow_deg: float) -> Cell:
        return int(np.abs(self.speeds_kn - speed_kn).argmin()), int(np.abs(OFF_BOW_DEG - abs(off_bow_deg)).argmin())

    def dangers(self, speed_kn: float | None, off_bow_deg: float | None) -> tuple[list[str], list[str]]:
        """Those that she is in, whatever is not known; and those that she may be in."""
        speed, heading = self.cell(speed_kn or 0.0, off_bow_deg or 0.0)
        levels = self.levels if speed_kn is None else self.levels[:, speed : speed + 1]
        levels = levels if off_bow_deg is None else levels[:, :, heading : heading + 1]
        names, found = np.array(list(DANGERS)), levels[: len(DANGERS)] == DANGEROUS
        return names[found.all(axis=(1, 2))].tolist(), names[found.any(axis=(1, 2))].tolist()

    def way_out(self, speed_kn: float, off_bow_deg: float) -> Change | None:
        """To a clear cell, unless a marginal one is far nearer. She keeps steerage way, and shuns other hazards."""
        here = self.cell(speed_kn, off_bow_deg)
        now_kn, worst = self.speeds_kn[here[0]], self.levels.max(axis=0)
        new = (self.levels[self.levels[:, *here] < DANGEROUS] == DANGEROUS).any(axis=0)
        can = (self.speeds_kn >= min(_STEERAGE_KN, now_kn)) & (self.speeds_kn <= max(self.service_kn, now_kn))
        if (self.levels[:_OF_SPEED, *here] == DANGEROUS).any():  # to turn at speed is how she broaches
            can &= self.speeds_kn < now_kn

        def cost_kn(there: Cell) -> float:
            faster_kn = self.speeds_kn[there[0]] - now_kn
            way = np.linspace(here, there, 25).round().astype(int)
            return float(
                max(-faster_kn, _FASTER_COSTS * faster_kn)
                + 1.01 * abs(OFF_BOW_DEG[there[1]] - OFF_BOW_DEG[here[1]]) / _DEG_A_KNOT
                + _CROSSING_COSTS_KN * new[*way.T].any()
                + _MARGINAL_COSTS_KN * (worst[there] == MARGINAL)
            )

        if not (cells := [(speed, heading) for speed, heading in np.argwhere((worst < DANGEROUS) & can[:, None])]):
            return None
        speed, heading = min(cells, key=cost_kn)
        turn_deg = 0.0 if heading == here[1] else 5.0 * round((OFF_BOW_DEG[heading] - abs(off_bow_deg)) / 5)
        return Change(None if speed == here[0] else float(self.speeds_kn[speed]), turn_deg)
