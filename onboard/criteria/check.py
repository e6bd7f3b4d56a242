"""A value against its limit, and the states that margins lead to."""

from dataclasses import dataclass
from enum import StrEnum

from onboard.words.phrases import Figure, Phrase

CAUTION_MARGIN = 0.10
HYSTERESIS = 0.02  # an alert clears only with this much more to spare than raised it
# A freeboard limit of nought has no tenth. With this scale caution begins 75 mm short of the limit.
FREEBOARD_SCALE_M = 0.75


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


# The colour in which an alert of each priority is shown.
PRIORITY_STATES = {"alarm": State.DANGER, "warning": State.CAUTION, "caution": State.CAUTION}
STATE_WORDS = {
    "safe": Phrase("SAFE"),
    "caution": Phrase("CAUTION"),
    "danger": Phrase("DANGER"),
    "unknown": Phrase("UNKNOWN"),
}


def reaches(value: float | None, least: float | None) -> bool:
    """What is not known does not pass."""
    return value is not None and least is not None and value >= least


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

    def in_words(self) -> Phrase:
        label, unit = Phrase(self.label), self.unit
        if unit is None:
            return Phrase("{label}.", label=label)
        value, limit = Figure(self.value, unit), Figure(self.limit, unit)
        if self.at_most:
            return Phrase("{label} is {value}; the limit is {limit}.", label=label, value=value, limit=limit)
        return Phrase("{label} is {value}; she needs {limit}.", label=label, value=value, limit=limit)


@dataclass(frozen=True, kw_only=True)
class AmberCheck(Check):
    """One that she must meet to be green, and that never makes her red."""

    words: Phrase

    @property
    def margin(self) -> float:
        """It goes on falling as she falls short, so that advice can feel a gain, but never holds a red alert."""
        spare, least = super().margin, 1.5 * HYSTERESIS
        return CAUTION_MARGIN + spare if spare >= 0 else least + (CAUTION_MARGIN - least) / (1 - 2 * spare)

    def in_words(self) -> Phrase:
        return self.words
