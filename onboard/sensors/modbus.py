"""The master of a Modbus RTU line.

pymodbus makes and reads the frames. Its serial client is not used: it times a reply by the wall clock, so a clock set
back would hold the whole line at a dead probe.
"""

import math
from collections import Counter, deque
from collections.abc import Sequence
from typing import cast

from pymodbus.client.serial import ModbusFrameGenerator
from pymodbus.exceptions import ModbusException

from onboard.sensors.reading import BARE_NUMBER, GARBLED, Decoded, Decoder, Reading
from onboard.sensors.registers import Register

_ROUND_S = 0.2
_GAP_S = 0.035  # three and a half characters at 1200 baud
_MISSES_OF_THE_DEAD, _RETRY_DEAD_S = 2, 1.0
_MOST_MISSES_TOLD = 10
_LONGEST_BYTES, _ENVELOPE_BYTES, _EXCEPTION = 256, 5, 0x80
_KINDS = ModbusFrameGenerator.DATATYPE
_TYPES = {"i16": _KINDS.INT16, "u16": _KINDS.UINT16, "i32": _KINDS.INT32, "u32": _KINDS.UINT32, "f32": _KINDS.FLOAT32}


class Modbus(Decoder):
    def __init__(self, registers: Sequence[Register], reply_within_s: float) -> None:
        super().__init__()
        self._registers, self._reply_within_s = registers, reply_within_s
        self._frames = ModbusFrameGenerator()
        self._round: deque[Register] = deque()
        self._asked: Register | None = None
        self._answered = False
        self._misses: Counter[Register] = Counter()
        self._tried_s: dict[Register, float] = {}
        self._next_s = self._round_s = self._retry_s = -math.inf

    def ask(self, now_s: float) -> bytes:
        if self._answered:
            self._answered, self._next_s = False, now_s + _GAP_S
        if now_s < self._next_s:
            return b""
        if silent := self._asked:
            # A reply does not say which register it is of, so a late one must find no other question open.
            self._misses[silent] += 1
            self._round = deque(register for register in self._round if register.unit_id != silent.unit_id)
            self._asked, self._round_s, self._retry_s = None, now_s + _ROUND_S, now_s + _RETRY_DEAD_S
        if not self._round and now_s >= self._round_s:
            self._round, self._round_s = self._next_round(now_s), now_s + _ROUND_S
        if not self._round:
            return b""
        self._asked = register = self._round.popleft()
        self._unfinished, self._next_s = b"", now_s + self._reply_within_s
        self._tried_s[register], self._frames.slave = now_s, register.unit_id
        read = self._frames.read_holding_registers if register.function == 3 else self._frames.read_input_registers
        return read(register.span.start, count=len(register.span))

    def feed(self, chunk: bytes) -> Decoded:
        stream = self._unfinished + chunk
        self._unfinished = stream[-_LONGEST_BYTES:]
        if (register := self._asked) is None:
            return GARBLED
        # Sought, not expected first: an adapter may echo the request, and a line that turns round adds a byte.
        data_bytes, garbled = 2 * len(register.span), 0
        for start, size in (
            (bytes([register.unit_id, register.function, data_bytes]), _ENVELOPE_BYTES + data_bytes),
            (bytes([register.unit_id, register.function | _EXCEPTION]), _ENVELOPE_BYTES),
        ):
            at = -1
            while 0 <= (at := stream.find(start, at + 1)) <= len(stream) - size:
                try:
                    reply = self._frames.parse_response(stream[at : at + size])
                except (ValueError, ModbusException):
                    garbled += at + size > len(stream) - len(chunk)
                    continue
                lost = (Reading(BARE_NUMBER, None, register.source),) * min(self._misses[register], _MOST_MISSES_TOLD)
                self._asked, self._answered, self._misses[register] = None, True, 0
                value = None if reply.isError() else _value(register, reply.registers)
                return Decoded((Reading(BARE_NUMBER, value, register.source),), lost=lost)
        return Decoded(garbled=garbled)

    def _next_round(self, now_s: float) -> deque[Register]:
        """The living, and now and then one of the dead: however many they are, they cost one wait a second."""
        dead = {register for register, misses in self._misses.items() if misses >= _MISSES_OF_THE_DEAD}
        if dead and now_s >= self._retry_s:
            dead.remove(min(dead, key=self._tried_s.__getitem__))
        return deque(register for register in self._registers if register not in dead)


def _value(register: Register, words: Sequence[int]) -> float | None:
    by_address = dict(zip(register.span, words, strict=True))
    status = 0 if register.status_address is None else by_address[register.status_address]
    value = cast(
        float,
        ModbusFrameGenerator.convert_from_registers(
            [by_address[register.address + word] for word in range(register.words)],
            _TYPES[register.type],
            "big" if register.word_order == "high_first" else "little",
        ),
    )
    if status & register.fault_mask or not math.isfinite(value):
        return None
    return float(-abs(value) if status & register.negative_mask else value)
