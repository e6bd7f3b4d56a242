"""What decoders give and transports deliver."""

import re
from dataclasses import dataclass
from typing import Protocol

from onboard.words.phrases import Sayable

BARE_NUMBER = "number"  # the quantity of a value whose instrument does not say what it measures
OTHER_SIGNAL = "signal"  # volts, degrees Celsius and the like: of use only through a calibration
_DECIMAL = re.compile(r"[+-]?(\d{1,15}\.?\d{0,25}|\.\d{1,25})([eE][+-]?\d{1,2})?", re.ASCII)


@dataclass(frozen=True, slots=True)
class Reading:
    quantity: str  # with its unit, such as roll_deg
    value: float | None  # None when the instrument says that it has none
    source: str


@dataclass(frozen=True, slots=True)
class Decoded:
    readings: tuple[Reading, ...] = ()
    garbled: int = 0

    def __add__(self, other: "Decoded") -> "Decoded":
        return Decoded(self.readings + other.readings, self.garbled + other.garbled)


GARBLED = Decoded(garbled=1)


@dataclass(frozen=True, slots=True)
class Delivery:
    """News from one port or broker."""

    link: str
    decoded: Decoded = Decoded()
    trouble: Sayable | None = None  # why the link is down


class Decoder(Protocol):
    def feed(self, chunk: bytes) -> Decoded:
        """Takes bytes cut anywhere, and never raises."""


def decimal(text: str) -> float | None:
    """A plain number or None. float() alone would take "nan", "inf" and "1_0"."""
    return float(text) if _DECIMAL.fullmatch(text) else None
