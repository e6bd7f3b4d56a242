"""NMEA 2000 from an Actisense NGT-1: DLE STX, command, length, body, check, DLE ETX, with each DLE inside doubled."""

import re

from onboard.sensors.pgns import decode_frame
from onboard.sensors.reading import GARBLED, Decoded, Decoder, joined

_DLE, _START, _END = b"\x10", b"\x10\x02", b"\x10\x03"
_LONGEST_BYTES = 2 * 258 + 4
# It looks ahead only, so that noise which ends in a DLE cannot hide the start of a true frame.
_FRAME = re.compile(rb"(?=(\x10\x02((?:[^\x10]|\x10\x10){3,258}+)\x10\x03))")
_RECEIVED, _HEADER_BYTES = 0x93, 13
_PASS_EVERY_PGN = b"\xa1\x03\x11\x02\x00"


class Ngt1(Decoder):
    prompt = _START + _PASS_EVERY_PGN + bytes([-sum(_PASS_EVERY_PGN) % 256]) + _END
    prompt_every_s = 20.0  # it forgets at a power cut

    def feed(self, chunk: bytes) -> Decoded:
        seen, stream, used, parts = len(self._unfinished), self._unfinished + chunk, 0, []
        for match in _FRAME.finditer(stream):
            if match.start() < used or match.end(1) <= seen:
                continue
            message = match[2].replace(_DLE * 2, _DLE)
            if sum(message) % 256 or message[1] != len(message) - 3:
                parts.append(GARBLED)
            else:
                used = match.end(1)
                parts.append(_decode(message))
        if len(stream) - used > 2 * _LONGEST_BYTES:
            used = len(stream) - _LONGEST_BYTES
            parts.append(GARBLED)
        self._unfinished = stream[used:]
        return joined(parts)


def _decode(message: bytes) -> Decoded:
    if message[0] != _RECEIVED:
        return Decoded()
    if len(message) <= _HEADER_BYTES:
        return GARBLED
    return decode_frame(int.from_bytes(message[3:6], "little"), message[7], message[_HEADER_BYTES:-1])
