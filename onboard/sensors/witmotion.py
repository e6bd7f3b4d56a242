"""WitMotion inclinometers (WT901, HWT905): 55, type, four 16-bit numbers, and the low byte of their sum."""

import re
import struct
from typing import Literal

from onboard.sensors.reading import GARBLED, Decoded, Decoder, joined, measured

Axis = Literal["x", "y"]
SOURCE = "imu"
_START = re.compile(rb"\x55[\x50-\x5f]")
_FRAME_BYTES, _ANGLES = 11, 0x53
_COUNT_DEG = 180 / 32768


class WitMotion(Decoder):
    def __init__(self, roll_axis: Axis = "x") -> None:
        """The roll axis is the sensor's axis that lies fore and aft."""
        super().__init__()
        self._quantities = (
            ("roll_deg", "pitch_deg", "yaw_deg") if roll_axis == "x" else ("pitch_deg", "roll_deg", "yaw_deg")
        )

    def feed(self, chunk: bytes) -> Decoded:
        stream, at, parts = self._unfinished + chunk, 0, []
        while (start := _START.search(stream, at)) and start.start() + _FRAME_BYTES <= len(stream):
            frame = stream[start.start() : start.start() + _FRAME_BYTES]
            if sum(frame[:-1]) % 256 != frame[-1]:
                at = start.start() + 1  # 55 also occurs in data
                parts.append(GARBLED)
                continue
            at = start.start() + _FRAME_BYTES
            if frame[1] == _ANGLES:
                angles_deg = (count * _COUNT_DEG for count in struct.unpack_from("<3h", frame, 2))
                parts.append(measured(dict(zip(self._quantities, angles_deg, strict=True)), SOURCE))
        self._unfinished = stream[at:][1 - _FRAME_BYTES :]
        return joined(parts)
