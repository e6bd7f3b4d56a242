"""NMEA 2000 as each gateway writes it in text. The lines tell themselves apart, so no make need be named."""

import base64
import re
from collections.abc import Callable
from typing import Literal

from onboard.sensors.lines import LineDecoder, nmea_checksum
from onboard.sensors.pgns import GNSS_FIX, decode_frame
from onboard.sensors.reading import GARBLED, Decoded

ByteOrder = Literal["reversed", "normal"]
SENTENCES = ("PCDIN", "MXPGN")  # the two wrappings that travel among NMEA 0183
_Frame = tuple[int, int, bytes]  # PGN, address and data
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


def _can_frame(identifier: str, data: str) -> _Frame:
    return int(identifier, 16) >> 8 & 0x3FFFF, int(identifier, 16) & 0xFF, bytes.fromhex(data)


def _counted_frame(identifier: str, count: str, data: str) -> _Frame:
    if len(data.split()) != int(count):
        raise ValueError("cut short")
    return _can_frame(identifier, data)


def _actisense(address: str, pgn: str, data: str) -> _Frame:
    return int(pgn, 16), int(address, 16), bytes.fromhex(data)


def _canboat(pgn: str, address: str, data: str) -> _Frame:
    return int(pgn), int(address), bytes.fromhex(data.replace(",", ""))


def _ikonvert(pgn: str, address: str, data: str) -> _Frame:
    return int(pgn), int(address), base64.b64decode(data)


_GATEWAYS: dict[re.Pattern[str], Callable[..., _Frame]] = {
    _pattern(r"\d[\d:.TZ+ -]{0,34},\d,(\d{1,6}),(\d{1,3}),\d{1,3},\d{1,3}((?:,~~)+)"): _canboat,
    _pattern(r"\d\d:\d\d:\d\d\.\d{3} R (~{8})((?: ~~)+)"): _can_frame,  # Yacht Devices
    _pattern(r"(?:\(\d+\.\d+\) \S+ )?(~{8})#((?:~~)+)(?: R)?"): _can_frame,  # candump's log
    _pattern(
        r"(?:\([\d:. -]+\) +)?\w+ +(?:RX - - +)?(~{8}) +\[(\d)\] ((?: ~~)+)(?: +'.*')?"
    ): _counted_frame,  # candump
    _pattern(r"A\d{6}(?:\.\d{1,3})? (~~)~{3} (~{5}) ((?:~~)+)"): _actisense,
    _pattern(r"!PDGY,(\d{1,6}),\d,(\d{1,3}),\d{1,3},[\d.]+,([A-Za-z0-9+/]+=*)"): _ikonvert,
}


class Nmea2000(LineDecoder):
    def __init__(self, mxpgn_order: ByteOrder = "reversed") -> None:
        super().__init__()
        self._mxpgn_order = mxpgn_order
        self._fixes: dict[int, tuple[int, bytes]] = {}  # by address: the next frame's number, and the bytes so far

    def interrupt(self) -> None:
        super().interrupt()
        self._fixes.clear()

    def decode(self, line: str) -> Decoded:
        line = line.strip()
        for pattern, unwrap in _GATEWAYS.items():
            if match := pattern.fullmatch(line):
                try:
                    return self._frame(*unwrap(*match.groups()))
                except ValueError:  # cut short
                    return GARBLED
        if (match := _SENTENCE.search(line)) and match[2].upper() == nmea_checksum(match[1]):
            return decode_sentence(match[1], self._mxpgn_order) if match[1].startswith(SENTENCES) else Decoded()
        return Decoded() if line.startswith("$PDGY,") or _NOT_OURS.fullmatch(line) else GARBLED

    def _frame(self, pgn: int, address: int, data: bytes) -> Decoded:
        """On the bus a fix is a fast packet: numbered frames, of which the first gives the length."""
        if pgn != GNSS_FIX or not 1 < len(data) <= 8:
            return decode_frame(pgn, address, data)
        number, so_far = self._fixes.pop(address, (None, b""))
        if data[0] & 0x1F == 0:
            so_far = b""
        elif data[0] != number:
            return Decoded() if number is None else GARBLED
        so_far += data[1:]
        if len(so_far) > so_far[0]:
            return decode_frame(pgn, address, so_far[1:])
        self._fixes[address] = data[0] + 1, so_far
        return Decoded()
