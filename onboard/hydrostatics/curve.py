"""A curve of righting levers, and the angles and areas read from it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from onboard.physics import Floats

_NOISE_M = 1e-9


@dataclass(frozen=True)
class StableRange:
    """From the heel at which she rests to the heel beyond which she does not come back."""

    rest_deg: float
    vanishing_deg: float


@dataclass(frozen=True, eq=False)
class GzCurve:
    """Heel is positive to the side under study, and a positive lever turns her back from that side."""

    heel_deg: Floats  # rising, with 0 among them
    gz_m: Floats

    def less(self, lever_m: Floats | float) -> "GzCurve":
        return GzCurve(self.heel_deg, self.gz_m - lever_m)

    def reversed(self) -> "GzCurve":
        """The same boat, seen towards her other side."""
        return GzCurve(-self.heel_deg[::-1], -self.gz_m[::-1])

    def at(self, heel_deg: float) -> float:
        return self._read(heel_deg)[1]

    def area_m_rad(self, from_deg: float, to_deg: float) -> float:
        """∫ GZ dφ, with φ in radians; nothing where the range is empty."""
        return self._area_to(to_deg) - self._area_to(from_deg) if to_deg > from_deg else 0.0

    def areas_to_m_rad(self, heels_deg: Floats) -> Floats:
        """From the start of the curve to each of many heels within it."""
        index = self.heel_deg.searchsorted(heels_deg, side="right") - 1
        mean_m = (self.gz_m[index] + np.interp(heels_deg, self.heel_deg, self.gz_m)) / 2
        return np.asarray(np.radians(self._areas_m_deg[index] + mean_m * (heels_deg - self.heel_deg[index])))

    def peak(self, from_deg: float, to_deg: float) -> tuple[float, float]:
        """The heel and size of the greatest lever in a range. A parabola places a peak between two points."""
        first, last = self.heel_deg.searchsorted((from_deg, to_deg))
        candidates = [(self.at(from_deg), from_deg), (self.at(to_deg), to_deg)]
        if last > first:
            top = first + int(self.gz_m[first:last].argmax())
            heel_deg = float(self.heel_deg[top])
            if 0 < top < len(self.gz_m) - 1:
                before_m, top_m, after_m = self.gz_m[top - 1 : top + 2].tolist()
                if before_m < top_m >= after_m:
                    step_deg = float(self.heel_deg[top + 1] - self.heel_deg[top - 1]) / 2
                    heel_deg += step_deg * (before_m - after_m) / (2 * (before_m - 2 * top_m + after_m))
            candidates.append((float(self.gz_m[top]), min(max(heel_deg, from_deg), to_deg)))
        gz_m, heel_deg = max(candidates)
        return heel_deg, gz_m

    @cached_property
    def stable_range(self) -> StableRange | None:
        """Where she settles if let go upright, or None if she rolls over. It ends with the curve at the latest."""
        upright = int(self.heel_deg.searchsorted(0.0))
        righting = self.gz_m > _NOISE_M
        if righting[upright]:  # she falls to the other side
            heeling = np.flatnonzero(~righting[:upright])
            if not len(heeling):
                return None
            first = int(heeling[-1]) + 1
        else:
            first = upright + int(righting[upright:].argmax())
            if not righting[first]:
                return None
        beyond = first + int(righting[first:].argmin())
        vanishing_deg = float(self.heel_deg[-1]) if righting[beyond] else self._zero_before(beyond)
        return StableRange(self._zero_before(first), vanishing_deg)

    def _zero_before(self, index: int) -> float:
        heel0, heel1 = self.heel_deg[index - 1 : index + 1].tolist()
        gz0, gz1 = self.gz_m[index - 1 : index + 1].tolist()
        return float(heel0 + (heel1 - heel0) * min(max(gz0 / (gz0 - gz1), 0.0), 1.0))

    @cached_property
    def _areas_m_deg(self) -> Floats:
        trapezia = (self.gz_m[1:] + self.gz_m[:-1]) * (self.heel_deg[1:] - self.heel_deg[:-1]) / 2
        return np.concatenate([[0.0], trapezia.cumsum()])

    def _area_to(self, heel_deg: float) -> float:
        index, gz_m = self._read(heel_deg)
        rest_m_deg = (self.gz_m.item(index) + gz_m) / 2 * (heel_deg - self.heel_deg.item(index))
        return math.radians(self._areas_m_deg.item(index) + rest_m_deg)

    def _read(self, heel_deg: float) -> tuple[int, float]:
        """The last point at or before a heel, and GZ at that heel. np.interp is slow for a single heel."""
        index = int(self.heel_deg.searchsorted(heel_deg, "right")) - 1
        if not 0 <= index < len(self.gz_m) - 1:
            return max(index, 0), self.gz_m.item(max(index, 0))
        heel0, heel1 = self.heel_deg[index : index + 2].tolist()
        gz0, gz1 = self.gz_m[index : index + 2].tolist()
        return index, float(gz0 + (gz1 - gz0) * (heel_deg - heel0) / (heel1 - heel0))


def stable_ranges(heel_deg: Floats, gz_m: Floats) -> tuple[Floats, Floats]:
    """`GzCurve.stable_range` of many curves at once, a row each: their rest and vanishing angles, or NaN."""
    index, rows = np.arange(len(heel_deg)), np.arange(len(gz_m))
    upright, righting = int(heel_deg.searchsorted(0.0)), gz_m > _NOISE_M
    falls_to = upright + 1 - righting[:, upright::-1].argmin(axis=1)  # towards the other side
    first = np.where(righting[:, upright], falls_to, upright + righting[:, upright:].argmax(axis=1)) % len(index)
    rests = righting[rows, first] & ~righting[rows, first - 1] & (first > 0)
    beyond = (~righting & (index > first[:, None])).argmax(axis=1)  # 0 if the curve ends first

    ends = np.array([first, beyond])
    before_m, after_m = gz_m[rows, ends - 1], gz_m[rows, ends]
    share = np.divide(before_m, before_m - after_m, out=np.zeros(ends.shape), where=before_m != after_m).clip(0, 1)
    rest_deg, vanishing_deg = heel_deg[ends - 1] + (heel_deg[ends] - heel_deg[ends - 1]) * share
    return np.where(rests, rest_deg, np.nan), np.where(rests, np.where(beyond, vanishing_deg, heel_deg[-1]), np.nan)


def join_sides(heel_deg: Floats, near_gz_m: Floats, far_gz_m: Floats) -> GzCurve:
    """One curve from the levers towards a side and those towards the other, each from upright."""
    return GzCurve(through_upright(heel_deg, heel_deg), through_upright(near_gz_m, far_gz_m))


def through_upright(near: Floats, far: Floats) -> Floats:
    """Heels or levers along the last axis, from the far side's last to the near side's last."""
    return np.concatenate([-far[..., :0:-1], near], axis=-1)
