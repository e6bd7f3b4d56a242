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

    def with_beyond(self, beyond: float) -> float:
        """The value that lies so far outside it."""
        return beyond + (self.high if beyond > 0 else self.low if beyond < 0 else 0.0)

    def leaves(self, value: float, last: float) -> float:
        """What is unexplained of a value, if the span is only a passing doubt: that neither adds nor takes away."""
        return min(max(last, value - self.high), value - self.low)
