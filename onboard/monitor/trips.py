"""Tells one trip from the next, and keeps how her roll and her loading differed on each."""

from dataclasses import astuple, dataclass
from typing import Any

_STILL_KN, _UNDER_WAY_KN, _MOORED_S = 0.5, 3.0, 1800.0
_KEPT, _KEPT_APART = 16, 6


@dataclass(frozen=True)
class Difference:
    """Measured less computed, as the mean over some estimates."""

    trips: int
    estimates: int
    gm_m: float
    heel_deg: float

    def __add__(self, other: "Difference") -> "Difference":
        share = other.estimates / max(self.estimates + other.estimates, 1)
        return Difference(
            self.trips + other.trips,
            self.estimates + other.estimates,
            round(self.gm_m + share * (other.gm_m - self.gm_m), 5),
            round(self.heel_deg + share * (other.heel_deg - self.heel_deg), 3),
        )


_NONE_YET = Difference(1, 0, 0.0, 0.0)


class Trips:
    """A trip ends when her catch is landed, when she has lain still for half an hour, or if she starts up at rest."""

    def __init__(self) -> None:
        self.is_in_port = False  # with no speed known, she never is
        self.differences = [_NONE_YET]  # oldest first; the last is this trip's
        self._still_since_s: float | None = -_MOORED_S

    def memory(self) -> dict[str, Any]:
        return {"trips": [list(astuple(each)) for each in self.differences]}

    def resume(self, memory: dict[str, Any]) -> None:
        self.differences = [Difference(*each) for each in memory["trips"]]

    def update(self, speed_kn: float | None, now_s: float) -> bool:
        """Whether a trip has just ended."""
        if speed_kn is None:
            return False
        if speed_kn >= _STILL_KN:
            self._still_since_s = None
            self.is_in_port &= speed_kn < _UNDER_WAY_KN
        elif self._still_since_s is None:
            self._still_since_s = now_s
        elif now_s - self._still_since_s >= _MOORED_S and not self.is_in_port:
            self.is_in_port = True
            return True
        return False

    def note(self, gm_m: float, heel_deg: float) -> None:
        self.differences[-1] += Difference(0, 1, gm_m, heel_deg)

    def end(self) -> None:
        """Old trips are joined rather than dropped, so that her first are still there to compare with."""
        kept = self.differences
        if kept[-1].estimates:
            kept.append(_NONE_YET)
        if len(kept) > _KEPT:
            at = min(range(_KEPT - _KEPT_APART), key=lambda at: kept[at].trips + kept[at + 1].trips)
            kept[at : at + 2] = [kept[at] + kept[at + 1]]
