"""NMEA 2000 as each gateway writes it in text. The lines tell themselves apart, so no make need be named."""

import base64
import re
from collections.abc import Callable
from typing import Literal

from pynmeagps import calc_checksum

from onboard.sensors.lines import LineDecoder
from onboard.sensors.pgns import decode_frame
from onboard.sensors.reading import GARBLED, Decoded

ByteOrder = Literal["reversed", "normal"]
SENTENCES = ("PCDIN", "MXPGN")  # the two wrappings that travel among NMEA 0183
_SENT_BY_GATEWAY = 0x8000


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text.replace("~", "[0-9A-Fa-f]"), re.ASCII)


_PCDIN = _pattern(r"PCDIN,(~{6}),~{8},(~~),((?:~~)+)")
_MXPGN = _pattern(r"MXPGN,(~{6}),(~{4}),((?:~~)+)")
_SENTENCE = _pattern(r"\$([\w,.]+)\*(~~)")
_NOT_OURS = _pattern(r"[\d:.]{12} T .*|![A-Z]{2}VD[MO],.*")  # the echo of a frame sent; AIS


def decode_sentence(body: str, mxpgn_order: ByteOrder) -> Decoded:
    if match := _PCDIN.fullmatch(body):
        return decode_frame(int(match[1], 16), int(match[2], 16), bytes.fromhex(match[3]))
    if not (match := _MXPGN.fullmatch(body)):
        return GARBLED
    attributes, data = int(match[2], 16), bytes.fromhex(match[3])
    if attributes & _SENT_BY_GATEWAY:
        return Decoded()
    return decode_frame(int(match[1], 16), attributes & 0xFF, data[::-1] if mxpgn_order == "reversed" else data)


def _can_frame(identifier: str, data: str) -> Decoded:
    return decode_frame(int(identifier, 16) >> 8 & 0x3FFFF, int(identifier, 16) & 0xFF, bytes.fromhex(data))


def _actisense(address: str, pgn: str, data: str) -> Decoded:
    return decode_frame(int(pgn, 16), int(address, 16), bytes.fromhex(data))


def _canboat(pgn: str, address: str, data: str) -> Decoded:
    return decode_frame(int(pgn), int(address), bytes.fromhex(data.replace(",", "")))


def _ikonvert(pgn: str, address: str, data: str) -> Decoded:
    return decode_frame(int(pgn), int(address), base64.b64decode(data))


_GATEWAYS: dict[re.Pattern[str], Callable[..., Decoded]] = {
    _pattern(r"\d[\d:.TZ+ -]{0,34},\d,(\d{1,6}),(\d{1,3}),\d{1,3},\d{1,3}((?:,~~)+)"): _canboat,
    _pattern(r"\d\d:\d\d:\d\d\.\d{3} R (~{8})((?: ~~)+)"): _can_frame,  # Yacht Devices
    _pattern(r"\(\d+\.\d+\) \S+ (~{8})#((?:~~)+)(?: R)?"): _can_frame,  # candump
    _pattern(r"A\d{6}(?:\.\d{1,3})? (~~)~{3} (~{5}) ((?:~~)+)"): _actisense,
    _pattern(r"!PDGY,(\d{1,6}),\d,(\d{1,3}),\d{1,3},[\d.]+,([A-Za-z0-9+/]+=*)"): _ikonvert,
}


class Nmea2000(LineDecoder):
    def __init__(self, mxpgn_order: ByteOrder = "reversed") -> None:
        super().__init__()
        self._mxpgn_order = mxpgn_order

    def decode(self, line: str) -> Decoded:
        line = line.strip()
        for pattern, unwrap in _GATEWAYS.items():
            if match := pattern.fullmatch(line):
                try:
                    return unwrap(*match.groups())
                except ValueError:  # base64 cut short
                    return GARBLED
        if (match := _SENTENCE.search(line)) and match[2].upper() == calc_checksum(match[1]):
            return decode_sentence(match[1], self._mxpgn_order) if match[1].startswith(SENTENCES) else Decoded()
        return Decoded() if line.startswith("$PDGY,") or _NOT_OURS.fullmatch(line) else GARBLED
