"""Reads a recording of any protocol, of any size, in bounded memory."""

import codecs
import contextlib
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import BinaryIO, NamedTuple

from onboard.files.errors import InputError
from onboard.sensors import pins
from onboard.sensors.detect import AnyProtocol, is_binary
from onboard.sensors.messages import Messages
from onboard.sensors.payload import MAX_PAYLOAD_BYTES
from onboard.sensors.protocols import Options
from onboard.sensors.reading import BARE_NUMBER, BROKER, Decoded, Reading, decimal

NO_TOPIC = "json"
CREW = "crew"  # where a line may come from, beside the broker and the protocols of a port
MODBUS = "modbus"  # a register's line does not say whether it came as RTU or TCP
_SAMPLE_BYTES = 16384
_EPOCH = datetime.fromtimestamp(0, UTC)
_UTF_16_MARKS = codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE  # PowerShell redirects in it
_ISO = r"\d{4}-\d\d-\d\d[T -]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?"
_PREFIX = re.compile(rf"({_ISO})[ \t]+")
# canboat and candump; Signal K and gpsd
_OWN_ISO = re.compile(rf'^\(?({_ISO.replace("[.,]", "[.]")})[,)]|(?:"timestamp"|^{{"class".*"time"):\s*"({_ISO})"')
_OWN_UNIX = re.compile(r"(?:\(|\\(?:[^\\]*,)?c:)(\d{10})\.?(\d{0,9})[),*]")  # candump; a TAG block, in s or ms
_OWN_CLOCK = re.compile(r"A?(\d\d):?(\d\d):?(\d\d\.\d{3}) ")  # Yacht Devices and Actisense, which give no date
_GPS_CLOCK = re.compile(r"\$\w\w(?:RMC|GGA|GNS),(\d\d)(\d\d)(\d\d(?:\.\d+)?),")
_GPS_DATE = re.compile(rb"\$\w\wRMC,(\d{6})[\d.]*,A,(?:[^,]*,){6}(\d{6}),")
_CREW = re.compile(r"!\s*(?=\{)")
_PIN = re.compile(rf"{pins.SOURCE.pattern} ([01])")
_REGISTER = re.compile(r"(modbus\.\d{1,3} [1-4]:\d{1,5}) (\S+)")
_GPSD = re.compile(r'\{\s*"class"\s*:')
_HEX_DUMP = re.compile(r"(?:[0-9A-Fa-f]{2} ){7,}[0-9A-Fa-f]{2}")
_MESSAGE = re.compile(r"(?:([^\s$!\\{,]+/[^\s,]+)(?: |$)|(?=\{))(.*)", re.DOTALL)  # as mosquitto_sub -v prints them
_MORE_JSON = tuple('"{}[],')
_USUAL = Options()

Timed = tuple[datetime | None, tuple[Reading, ...]]


class Line(NamedTuple):
    time: datetime | None  # in UTC
    origin: str  # a protocol's name, BROKER, CREW or the link of the pins
    decoded: Decoded
    command: str = ""  # what the crew did, as JSON


class Recording:
    """Also counts what it could not read, and which protocols it heard."""

    def __init__(
        self,
        path: Path,
        options: Options = _USUAL,
        messages: Messages | None = None,
        gps_clock: bool = False,
        expected: Mapping[str, Options] | None = None,
    ) -> None:
        """With `gps_clock`, a fix gives the time until a line has a time of its own."""
        self.path, self._decoder = path, AnyProtocol(options, expected)
        self._messages = messages or Messages(None, None)
        self._has_signalk_port = "signalk" in (expected or {})
        self._topics = frozenset(self._messages.subscriptions)
        self.garbled, self.heard = 0, self._decoder.heard
        self._clock, self._gps_clock = _EPOCH, gps_clock
        self._file: io.BufferedReader | None = None

    def __iter__(self) -> Iterator[Timed]:
        """The readings of each line, with its time in UTC if it has one. A clock with no date counts from 1970."""
        return ((line.time, line.decoded.readings) for line in self.lines() if line.decoded.readings)

    @property
    def share_read(self) -> float | None:
        """None for a pipe."""
        if self._file is None or self._file.closed or not self._file.seekable():
            return None
        return self._file.tell() / max(os.fstat(self._file.fileno()).st_size, 1)

    def lines(self) -> Iterator[Line]:
        try:
            with self.path.open("rb") as self._file:
                for line in self._decode(self._file):
                    self.garbled += line.decoded.garbled
                    yield line
        except OSError as error:
            fix = "Check the path and its permissions."
            raise InputError(self.path, f"cannot be read ({error.strerror}). {fix}") from None

    def lines_of(self, texts: Iterable[str]) -> Iterator[Line]:
        """Of text that need not be in the file yet."""
        for padded in texts:
            prefix = _PREFIX.match(text := padded.lstrip())
            said, time = (text[prefix.end() :], _iso(prefix[1])) if prefix else (text, None)
            self._gps_clock &= not prefix
            if crew := _CREW.match(said):
                yield Line(time, CREW, Decoded(), said[crew.end() :])
            elif not said.startswith("#"):
                origin, decoded = self._decode_line(said, is_padded=said != padded)
                yield Line(self._own_time(said) if decoded.readings and not prefix else time, origin, decoded)

    def _decode(self, file: io.BufferedReader) -> Iterator[Line]:
        sample = file.peek(_SAMPLE_BYTES)
        if not sample:
            raise InputError(self.path, "is empty. Record it again, or check that it is the right file.")
        is_utf_16 = sample.startswith(_UTF_16_MARKS)
        if not is_utf_16 and is_binary(sample) and _holds_frames(sample):
            while chunk := file.read(_SAMPLE_BYTES):
                decoded = self._decoder.feed(chunk)
                yield Line(None, self._decoder.last_heard, decoded)
            return
        if self._gps_clock and (fix := _GPS_DATE.search(sample)):  # only the first: receivers jump by whole epochs
            with contextlib.suppress(ValueError):
                self._clock = datetime.strptime((fix[2] + fix[1]).decode(), "%d%m%y%H%M%S").replace(tzinfo=UTC)
        yield from self.lines_of(_entries(file, "utf-16" if is_utf_16 else "utf-8-sig"))

    def _decode_line(self, line: str, is_padded: bool) -> tuple[str, Decoded]:
        topic, _, payload = line.partition(" ")
        if topic in self._topics:
            return BROKER, self._messages.decode(topic, payload.encode())
        if pin := _PIN.fullmatch(line):
            return pins.LINK, Decoded((pins.reading(int(pin[1]), pin[2] == "1"),))
        if register := _REGISTER.fullmatch(line):
            return MODBUS, Decoded((Reading(BARE_NUMBER, decimal(register[2]), register[1]),))
        is_of_a_port = line.startswith("{") and (self._has_signalk_port or bool(_GPSD.match(line)))
        if not is_of_a_port and (message := _MESSAGE.fullmatch(line)):
            if message[1] and not self._messages.subscription_of(message[1]):
                return BROKER, Decoded()
            return BROKER, self._messages.decode(message[1] or NO_TOPIC, message[2].encode())
        if _HEX_DUMP.fullmatch(line):
            decoded = self._decoder.feed(bytes.fromhex(line))
        else:
            decoded = self._decoder.text.feed(b" " * is_padded + line.encode() + b"\n")
        return self._decoder.last_heard, decoded

    def _own_time(self, line: str) -> datetime | None:
        self._gps_clock = self._gps_clock and not (_OWN_ISO.search(line) or _OWN_UNIX.match(line))
        if match := _OWN_ISO.search(line):
            return _iso(match[1] or match[2])
        if match := _OWN_UNIX.match(line):
            return _EPOCH + timedelta(seconds=float(f"{match[1]}.{match[2]}"))
        if not (match := _OWN_CLOCK.match(line) or (_GPS_CLOCK.match(line) if self._gps_clock else None)):
            return None
        time = _EPOCH + timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
        self._clock = time + timedelta(days=max(round((self._clock - time) / timedelta(days=1)), 0))  # past midnight
        return self._clock


def _holds_frames(sample: bytes) -> bool:
    """Rather than text after a burst of noise."""
    trial = AnyProtocol(_USUAL)
    return len(trial.feed(sample).readings) > len(AnyProtocol(_USUAL).text.feed(sample).readings)


def _entries(file: BinaryIO, encoding: str) -> Iterator[str]:
    """Its lines; but JSON that runs over several is one entry."""
    text, entry, depth = io.TextIOWrapper(file, encoding, errors="replace"), "", 0
    while line := text.readline(MAX_PAYLOAD_BYTES):
        padding, line = " " * (line[0] == " "), line.strip()  # it shows that a bare weight is whole
        is_open = line.startswith(_MORE_JSON) and depth > 0 and len(entry) < MAX_PAYLOAD_BYTES
        if is_open and not line.startswith(('{"context"', '{"updates"', '{"class"')):
            entry += line
        elif line:
            if entry:
                yield entry
            entry, depth = padding + line, 0
        depth += line.count("{") - line.count("}")
    if entry:
        yield entry


def _iso(text: str) -> datetime | None:
    """A time with no zone is taken as UTC."""
    with contextlib.suppress(ValueError, OverflowError):
        time = datetime.fromisoformat(text)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    return None
