"""Cuts a stream of bytes into lines, in bounded memory."""

import re

from onboard.sensors.reading import Decoded, Decoder, joined

MAX_LINE_BYTES = 1024
_ENDING = re.compile(rb"[\r\n\x02\x03]")  # some weighing indicators frame with STX and ETX


class LineDecoder(Decoder):
    """The base of every text protocol."""

    def decode(self, line: str) -> Decoded:
        raise NotImplementedError

    def feed(self, chunk: bytes) -> Decoded:
        *lines, self._unfinished = _ENDING.split(self._unfinished + chunk)
        parts = [self.decode(line[-MAX_LINE_BYTES:].decode("latin-1")) for line in lines if line.strip()]
        # Of an endless line only the end is kept: a good sentence may have begun there.
        self._unfinished = self._unfinished[-MAX_LINE_BYTES:]
        return joined(parts)
