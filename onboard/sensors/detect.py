"""Reads a stream whose protocol nobody has named, by listening with every decoder at once."""

import re
from collections import Counter
from collections.abc import Callable, Mapping

from onboard.sensors.lines import LineDecoder
from onboard.sensors.protocols import PROTOCOLS, Options
from onboard.sensors.reading import Decoded, Decoder

_NOT_TEXT = re.compile(rb"[^\t\r\n\x02\x03 -~]")
_RECENT_BYTES = 256


def is_binary(sample: bytes) -> bool:
    """A checksum of one byte is not enough to tell: a scale's "US," begins like a WitMotion frame."""
    return len(_NOT_TEXT.findall(sample)) > len(sample) / 8


class AnyProtocol(Decoder):
    is_text = True

    def __init__(self, options: Options, expected: Mapping[str, Options] | None = None) -> None:
        """The protocols that are expected are tried first, each with options of its own."""
        super().__init__()
        self.heard: Counter[str] = Counter()  # readings, by protocol
        self.last_heard = ""
        tried = dict(expected or {})
        tried |= {name: options for name, protocol in PROTOCOLS.items() if not (protocol.is_polled or name in tried)}
        decoders = {name: PROTOCOLS[name].decoder(its_options) for name, its_options in tried.items()}
        self._binary = {name: decoder for name, decoder in decoders.items() if not isinstance(decoder, LineDecoder)}
        self.text = _AnyLine({name: d for name, d in decoders.items() if isinstance(d, LineDecoder)}, self._hear)
        self._recent = b""

    def feed(self, chunk: bytes) -> Decoded:
        recent = (self._recent + chunk)[-max(_RECENT_BYTES, len(chunk)) :]
        self._recent = recent[-_RECENT_BYTES:]
        text, binary = self.text.feed(chunk), {name: decoder.feed(chunk) for name, decoder in self._binary.items()}
        if text.readings or not is_binary(recent):
            return text
        name = max(binary, key=lambda name: (len(binary[name].readings), self.heard[name]))
        self._hear(name, binary[name])
        return binary[name] if self.heard[name] else text

    def interrupt(self) -> None:
        for decoder in (self.text, *self._binary.values()):
            decoder.interrupt()

    def pause(self) -> None:
        self.text.pause()

    def _hear(self, name: str, decoded: Decoded) -> None:
        self.heard[name] += len(decoded.readings)
        self.last_heard = name


class _AnyLine(LineDecoder):
    def __init__(self, decoders: dict[str, LineDecoder], hear: Callable[[str, Decoded], None]) -> None:
        super().__init__()
        self._decoders, self._hear = decoders, hear
        self.longest_bytes = max(decoder.longest_bytes for decoder in decoders.values())

    def interrupt(self) -> None:
        super().interrupt()
        for decoder in self._decoders.values():
            decoder.interrupt()

    def pause(self) -> None:
        for decoder in () if self._unfinished else self._decoders.values():
            decoder.pause()

    def decode(self, line: str) -> Decoded:
        failures = []
        for name, decoder in self._decoders.items():
            if (decoded := decoder.decode(line[-decoder.longest_bytes :])).readings:
                self._hear(name, decoded)
                return decoded
            failures.append(decoded)
        for name, failure in zip(self._decoders, failures, strict=True):
            if failure.lost:
                self._hear(name, failure)
                return failure
        return Decoded(garbled=min(failure.garbled for failure in failures))
