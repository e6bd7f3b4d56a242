"""What decoders give and transports deliver."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from onboard.words.phrases import Translatable

BROKER = "broker"  # the name of its link. A port's link has the name of the port
BARE_NUMBER = "number"  # the quantity of a value whose instrument does not say what it measures
OTHER_SIGNAL = "signal"  # volts, degrees Celsius and the like: of use only through a calibration
OFFLINE = "offline"  # not a measurement: the word that an instrument has gone
CLAIM = "address_claim"  # nor is this: an NMEA 2000 device has taken an address. Its source ends with its NAME
HEAVE = "heave_m"  # up
ACCELERATION = "vertical_acceleration_m_s2"  # up, without gravity
DEPTH = "depth_m"  # below the surface if the sounder knows its own depth; else below the sounder
WATER_SPEED = "water_speed_kn"  # speed_kn is over the ground
SWITCH = "switch"  # 1 is on, wet or open
ALERT_COMMANDS = ("alr_", "alf_")  # how the quantities of a plotter's commands begin
# What an instrument may say of a value.
RETAINED = "retained"  # the broker kept it, so its age is unknown
NET = "net"  # a tare has been taken off it
NO_CAPACITY = "no capacity"  # it is a share of a tank of 0 L
BLANK = "blank"  # its sentence has no figure at all, as when a plotter has nothing to work it out from
DAY_MS = 86_400_000
Values = Mapping[str, float | None]  # by quantity
_DECIMAL = re.compile(r"[+-]?(\d{1,15}\.?\d{0,25}|\.\d{1,25})([eE][+-]?\d{1,2})?", re.ASCII)
_STATES = {
    "on": 1.0,
    "true": 1.0,
    "open": 1.0,
    "wet": 1.0,
    "off": 0.0,
    "false": 0.0,
    "closed": 0.0,
    "close": 0.0,
    "dry": 0.0,
}


class Reading(NamedTuple):
    quantity: str  # with its unit, such as roll_deg
    value: float | None  # None when the instrument says that it has none
    source: str
    stamp_ms: int | None = None  # by the sender's clock: since 1970, or since midnight if it gives no date
    note: str = ""  # RETAINED, NET, NO_CAPACITY or BLANK

    def without_value(self) -> "Reading":
        return Reading(self.quantity, None, self.source)


@dataclass(frozen=True, slots=True)
class Decoded:
    readings: tuple[Reading, ...] = ()
    garbled: int = 0
    lost: tuple[Reading, ...] = ()  # what should have come, where a garbled line still shows whose it was

    def __add__(self, other: "Decoded") -> "Decoded":
        return Decoded(self.readings + other.readings, self.garbled + other.garbled, self.lost + other.lost)


GARBLED = Decoded(garbled=1)


@dataclass(frozen=True, slots=True)
class Delivery:
    """News from one port or broker."""

    link: str
    decoded: Decoded = Decoded()
    trouble: Translatable | None = None  # why the link is down, or is losing data
    dropped: int = 0  # lines or messages beyond the limit of rate


class Transport(Protocol):
    """A thread that reads one link for ever, and gives a Delivery for each piece of news."""

    def start(self) -> None: ...

    def stop(self) -> None: ...


class Decoder:
    """One protocol on one line. It touches no port and no clock."""

    prompt, prompt_every_s = b"", math.inf
    is_text = False

    def __init__(self) -> None:
        self._unfinished = b""
        self._prompted_s = -math.inf

    def feed(self, chunk: bytes) -> Decoded:
        """Takes bytes cut anywhere, and never raises."""
        raise NotImplementedError

    def ask(self, now_s: float) -> bytes:
        """What to send now, to an instrument that speaks only when spoken to."""
        if now_s - self._prompted_s < self.prompt_every_s:
            return b""
        self._prompted_s = now_s
        return self.prompt

    def interrupt(self) -> None:
        """Bytes were lost here, so what follows must not be joined to what came before."""
        self._unfinished = b""

    def pause(self) -> None:
        """The line has been silent, so what follows is the start of something."""


def measured(values: Values, source: str, stamp_ms: int | None = None) -> Decoded:
    return Decoded(tuple([Reading(quantity, value, source, stamp_ms) for quantity, value in values.items()]))


def garbled_from(readings: Iterable[Reading]) -> Decoded:
    """One garbled line or frame, which would have held such readings."""
    return Decoded((), 1, tuple(reading.without_value() for reading in readings))


def joined(parts: list[Decoded]) -> Decoded:
    if len(parts) == 1:
        return parts[0]
    return Decoded(
        tuple(reading for part in parts for reading in part.readings),
        sum(part.garbled for part in parts),
        tuple(reading for part in parts for reading in part.lost),
    )


def switch_state(word: str) -> float | None:
    return _STATES.get(word.lower())


def decimal(text: str) -> float | None:
    """A plain number or None. float() alone would take "nan", "inf" and "1_0"."""
    return float(text) if _DECIMAL.fullmatch(text) else None
