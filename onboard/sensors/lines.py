"""Cuts a stream of bytes into lines, in bounded memory."""

import re
from functools import reduce
from operator import xor

from onboard.sensors.reading import Decoded, Decoder, joined

MAX_LINE_BYTES = 1024
_ENDING = re.compile(rb"[\r\n\x02\x03]")  # some weighing indicators frame with STX and ETX


def nmea_checksum(body: str) -> str:
    return f"{reduce(xor, body.encode(), 0):02X}"


class LineDecoder(Decoder):
    """The base of every text protocol."""

    is_text, longest_bytes = True, MAX_LINE_BYTES

    def decode(self, line: str) -> Decoded:
        raise NotImplementedError

    def feed(self, chunk: bytes) -> Decoded:
        first, *others = _ENDING.split(chunk)
        *lines, unfinished = self._unfinished + first, *others
        # Of an endless line only the end is kept: a good sentence may have begun there.
        self._unfinished = unfinished[-self.longest_bytes :]
        return joined([self.decode(line[-self.longest_bytes :].decode("latin-1")) for line in lines if line.strip()])
