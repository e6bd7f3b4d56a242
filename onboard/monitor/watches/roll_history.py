"""Keeps how her roll and her loading differed, trip by trip."""

from collections.abc import Iterable
from dataclasses import dataclass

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


class RollHistory:
    """One difference for each trip, or for several old ones."""

    def __init__(self, differences: Iterable[Difference] = (_NONE_YET,)) -> None:
        self.differences = list(differences)  # oldest first; the last is this trip's

    def note(self, gm_m: float, heel_deg: float) -> None:
        self.differences[-1] += Difference(0, 1, gm_m, heel_deg)

    def end_trip(self) -> None:
        """Old trips are joined rather than dropped, so that her first are still there to compare with."""
        kept = self.differences
        if kept[-1].estimates:
            kept.append(_NONE_YET)
        if len(kept) > _KEPT:
            at = min(range(_KEPT - _KEPT_APART), key=lambda at: kept[at].trips + kept[at + 1].trips)
            kept[at : at + 2] = [kept[at] + kept[at + 1]]
