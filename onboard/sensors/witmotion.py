"""WitMotion inclinometers (WT901, HWT905): 55, type, four 16-bit numbers, and the low byte of their sum."""

import math
import re
import struct
from typing import Literal

from onboard.physics import GRAVITY_M_S2
from onboard.sensors.reading import ACCELERATION, Decoded, Decoder, garbled_from, joined, measured

Axis = Literal["x", "y"]
SOURCE = "imu"
_START = re.compile(rb"\x55[\x50-\x5f]")
_FRAME_BYTES, _FORCES, _ANGLES = 11, 0x51, 0x53
_COUNT_DEG, _COUNT_M_S2 = 180 / 32768, 16 * GRAVITY_M_S2 / 32768


class WitMotion(Decoder):
    def __init__(self, roll_axis: Axis = "x") -> None:
        """The roll axis is the sensor's axis that lies fore and aft."""
        super().__init__()
        self._roll_axis = roll_axis
        self._felt: tuple[int, ...] | None = None  # along its axes, until the angles of the same moment come

    def feed(self, chunk: bytes) -> Decoded:
        stream, at, parts = self._unfinished + chunk, 0, []
        while (start := _START.search(stream, at)) and start.start() + _FRAME_BYTES <= len(stream):
            frame = stream[start.start() : start.start() + _FRAME_BYTES]
            if sum(frame[:-1]) % 256 != frame[-1]:
                at = start.start() + 1  # 55 also occurs in data
                parts.append(garbled_from(self._angles(frame).readings))
                continue
            at = start.start() + _FRAME_BYTES
            parts += self._angles(frame), self._acceleration(frame)
        self._unfinished = stream[at:][1 - _FRAME_BYTES :]
        return joined(parts)

    def interrupt(self) -> None:
        super().interrupt()
        self._felt = None

    def _acceleration(self, frame: bytes) -> Decoded:
        """Turned to the vertical. Where no angles follow, its whole size is the nearest thing."""
        if frame[1] not in (_FORCES, _ANGLES):
            return Decoded()
        counts = struct.unpack_from("<3h", frame, 2)
        felt, self._felt = self._felt, counts if frame[1] == _FORCES else None
        if felt is None:
            return Decoded()
        if frame[1] == _FORCES:
            up = math.hypot(*felt)
        else:
            about_x, about_y = (math.radians(count * _COUNT_DEG) for count in counts[:2])
            across = felt[1] * math.sin(about_x) + felt[2] * math.cos(about_x)
            up = across * math.cos(about_y) - felt[0] * math.sin(about_y)
        return measured({ACCELERATION: round(up * _COUNT_M_S2 - GRAVITY_M_S2, 3)}, SOURCE)

    def _angles(self, frame: bytes) -> Decoded:
        """Its axes are right-handed with Z up. So with X forward, Y is to port, and a turn about Y dips the bow."""
        if frame[1] != _ANGLES:
            return Decoded()
        about_x, about_y, about_z = struct.unpack_from("<3h", frame, 2)
        roll, pitch = (about_x, -about_y) if self._roll_axis == "x" else (about_y, about_x)
        counts = {"roll_deg": roll, "pitch_deg": pitch, "yaw_deg": about_z}
        return measured({quantity: count * _COUNT_DEG for quantity, count in counts.items()}, SOURCE)
