"""A range within which a figure is explained."""

from typing import NamedTuple


class Span(NamedTuple):
    low: float = 0.0
    high: float = 0.0

    @classmethod
    def over(cls, *values: float) -> "Span":
        return cls(min(values), max(values))

    def plus(self, other: "Span") -> "Span":
        return Span(self.low + other.low, self.high + other.high)

    def beyond(self, value: float) -> float:
        """How far outside it the value lies, with its sign."""
        return value - min(max(value, self.low), self.high)
