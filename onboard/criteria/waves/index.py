"""The intact stability in waves index of Petacco and Gualeni (2023), and IMO's verdict on each failure mode."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from onboard.words.phrases import Phrase, Translatable

WEIGHTS = dict.fromkeys(("DS1a", "DS1b", "EA1", "PL1", "PR1"), 0.5) | dict.fromkeys(
    ("DS2", "EA2", "PL2", "PR2a", "PR2b", "SR2"), 1.0
)
# Those of DS1b and PR1 depend on the boat.
STANDARDS = {
    "DS1a": 1.0,
    "EA1": 4.64,
    "PL1": 0.05,
    "DS2": 0.06,
    "EA2": 0.00039,
    "PL2": 0.06,
    "PR2a": 0.06,
    "PR2b": 0.025,
    "SR2": 0.005,
}
_AT_LEAST = ("DS1a", "PL1")
MODES = {
    "dead_ship": Phrase("Dead ship"),
    "acceleration": Phrase("Excessive acceleration"),
    "pure_loss": Phrase("Pure loss"),
    "parametric_roll": Phrase("Parametric roll"),
    "surf_riding": Phrase("Surf-riding"),
}
PLAIN_WORDS = {
    "dead_ship": Phrase("capsizing if adrift"),
    "acceleration": Phrase("violent rolling"),
    "pure_loss": Phrase("capsizing on a crest"),
    "parametric_roll": Phrase("a roll that builds up"),
    "surf_riding": Phrase("broaching"),
}
# A mode passes if all the criteria of any one level do. Level 1 comes first.
_LEVELS = {
    "dead_ship": (("DS1a", "DS1b"), ("DS2",)),
    "acceleration": (("EA1",), ("EA2",)),
    "pure_loss": (("PL1",), ("PL2",)),
    "parametric_roll": (("PR1",), ("PR2a",), ("PR2b",)),
    "surf_riding": (("SR1",), ("SR2",)),
}
_CLEAR_RISE, _LEAST_CLEAR_RISE = 0.1, 0.25  # of a partial index: as a share of itself, and of its limit


@dataclass(frozen=True)
class Criterion:
    key: str
    value: float
    standard: float
    valid: bool = True  # False where the formula's own condition is not met, so that it cannot clear her

    @property
    def pi(self) -> float:
        """Eqs. 9 and 10: 1 at the limit, more beyond it. Not clipped."""
        ratio = self.value / self.standard
        return 2 - ratio if self.key in _AT_LEAST else ratio

    @property
    def passes(self) -> bool:
        return self.valid and self.pi <= 1


def _weighed(mode: str) -> list[str]:
    return [key for level in _LEVELS[mode] for key in level if key in WEIGHTS]


def weighted_index(partial_indices: Mapping[str, float]) -> float:
    """Eq. 8."""
    return sum(weight * partial_indices[key] for key, weight in WEIGHTS.items()) / sum(WEIGHTS.values())


@dataclass(frozen=True, eq=False)
class Iswi:
    climate: str
    criteria: Mapping[str, Criterion]  # the eleven of the index, and SR1
    out_of_scope: frozenset[str] = frozenset()  # modes that IMO would not apply to her
    damping_range: tuple[float, float] | None = None  # the index at twice and at half an estimated damping
    estimates: Mapping[str, Translatable] = field(default_factory=dict)
    is_one_sea: bool = False
    calm_margin: float = 0.0  # of the same loading, by the calm-water rules

    @cached_property
    def value(self) -> float:
        return weighted_index({key: criterion.pi for key, criterion in self.criteria.items()})

    @property
    def mode_indices(self) -> dict[str, float]:
        """The partial index of the level that she does best at.

        Level 1 knows nothing of one given sea, or only the steepness of its mean wave, so there it does not count.
        """
        first = 1 if self.is_one_sea else 0
        index = {key: each.pi if each.valid else math.inf for key, each in self.criteria.items()}
        return {
            mode: min(max(map(index.__getitem__, level)) for level in levels[first:])
            for mode, levels in _LEVELS.items()
        }

    @cached_property
    def shares(self) -> dict[str, float]:
        """Each mode's part of the index. They add up to it, and one with much to spare is negative."""
        return {
            mode: sum(WEIGHTS[key] * self.criteria[key].pi for key in _weighed(mode)) / sum(WEIGHTS.values())
            for mode in MODES
        }

    @property
    def heaviest(self) -> str:
        shares = self.shares
        return max(shares, key=shares.__getitem__)

    def worse_than(self, before: "Iswi") -> list[str]:
        """The modes with a criterion that is clearly worse, the heaviest first. Another may have improved by more."""

        def has_risen(key: str) -> bool:
            was = before.criteria[key].pi
            return self.criteria[key].pi - was > max(_CLEAR_RISE * abs(was), _LEAST_CLEAR_RISE)

        shares = self.shares
        return sorted((mode for mode in MODES if any(map(has_risen, _weighed(mode)))), key=lambda mode: -shares[mode])

    @cached_property
    def modes_pass(self) -> dict[str, bool]:
        return {mode: bool(index <= 1) for mode, index in self.mode_indices.items()}
