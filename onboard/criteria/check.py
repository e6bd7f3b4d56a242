"""A value against its limit, and the states that margins lead to."""

from dataclasses import dataclass
from enum import StrEnum

from onboard.figures import figure

CAUTION_MARGIN = 0.10


class State(StrEnum):
    SAFE = "safe"
    CAUTION = "caution"
    UNKNOWN = "unknown"
    DANGER = "danger"

    @property
    def gravity(self) -> int:
        return list(State).index(self)

    @classmethod
    def of_margin(cls, margin: float) -> "State":
        return cls.DANGER if margin < 0 else cls.CAUTION if margin < CAUTION_MARGIN else cls.SAFE


@dataclass(frozen=True)
class Check:
    key: str
    label: str
    value: float
    limit: float
    unit: str | None = ""  # None for a plain yes or no
    at_most: bool = False
    scale: float | None = None  # what the margin is a share of, where the limit itself will not do

    @property
    def margin(self) -> float:
        """The share of the limit that is to spare; negative when she fails."""
        spare = self.limit - self.value if self.at_most else self.value - self.limit
        return spare / (self.scale or max(self.limit, 1e-3))

    @property
    def passes(self) -> bool:
        return self.margin >= 0

    def in_words(self) -> str:
        if self.unit is None:
            return f"{self.label}."
        limit = "the limit is" if self.at_most else "she needs"
        return f"{self.label} is {figure(self.value, self.unit)}; {limit} {figure(self.limit, self.unit)}."
