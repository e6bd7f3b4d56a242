"""The master of a Modbus RTU line, or the client of a Modbus TCP server.

pymodbus makes and reads the RTU frames. Its clients are not used: they time a reply by the wall clock, so a clock set
back would hold the whole line at a dead probe.
"""

import math
import struct
from collections import Counter, deque
from collections.abc import Callable, Sequence
from typing import cast

from pymodbus.client.serial import ModbusFrameGenerator
from pymodbus.exceptions import ModbusException

from onboard.sensors.reading import BARE_NUMBER, GARBLED, Decoded, Decoder, Reading
from onboard.sensors.registers import Register

_ROUND_S = 0.2
_GAP_S = 0.035  # three and a half characters at 1200 baud
_MISSES_OF_THE_DEAD, _RETRY_DEAD_S = 2, 1.0
_REST_S = 2.0  # of a unit, after a reply that could be mistaken has not come
_MOST_OWED, _OWED_FOR_S = 4, 30.0
_MOST_MISSES_TOLD = 10
_LONGEST_BYTES, _ENVELOPE_BYTES, _EXCEPTION = 256, 5, 0x80
_KINDS = ModbusFrameGenerator.DATATYPE
_TYPES = {"i16": _KINDS.INT16, "u16": _KINDS.UINT16, "i32": _KINDS.INT32, "u32": _KINDS.UINT32, "f32": _KINDS.FLOAT32}
_READS: dict[int, Callable[..., bytes]] = {
    1: ModbusFrameGenerator.read_coils,
    2: ModbusFrameGenerator.read_discrete_inputs,
    3: ModbusFrameGenerator.read_holding_registers,
    4: ModbusFrameGenerator.read_input_registers,
}


class Modbus(Decoder):
    def __init__(self, registers: Sequence[Register], reply_within_s: float) -> None:
        super().__init__()
        self._registers, self._reply_within_s = registers, reply_within_s
        self._frames = ModbusFrameGenerator()
        self._round: deque[Register] = deque()
        self._asked: Register | None = None
        self._answered, self._request = False, b""
        self._left_until_s: dict[int, float] = {}  # by unit
        self._owed_s: dict[int, list[float]] = {}  # by unit: when each question went unanswered
        self._last_asked: dict[int, tuple[Register, int]] = {}  # by unit, and how many times running
        self._misses: Counter[Register] = Counter()
        self._tried_s: dict[Register, float] = {}
        self._next_s = self._round_s = self._retry_s = -math.inf

    def ask(self, now_s: float) -> bytes:
        if self._answered:
            self._answered, self._next_s = False, now_s + _GAP_S
        if now_s < self._next_s:
            return b""
        if silent := self._asked:
            self._misses[silent] += 1
            if self._could_be_mistaken(unit := silent.unit_id):
                self._left_until_s[unit] = now_s + _REST_S
                self._owed_s[unit] = [*self._owed_s.get(unit, []), now_s][-_MOST_OWED:]
            self._round = deque(register for register in self._round if register.unit_id != silent.unit_id)
            self._asked, self._round_s, self._retry_s = None, now_s + _ROUND_S, now_s + _RETRY_DEAD_S
        if not self._round and now_s >= self._round_s:
            self._round, self._round_s = self._next_round(now_s), now_s + _ROUND_S
        if not self._round:
            return b""
        self._asked = register = self._round.popleft()
        last, times = self._last_asked.get(unit := register.unit_id, (None, 0))
        self._last_asked[unit] = register, times + 1 if last == register else 1
        self._owed_s[unit] = [at_s for at_s in self._owed_s.get(unit, []) if now_s - at_s < _OWED_FOR_S]
        self._unfinished, self._next_s = b"", now_s + self._reply_within_s
        self._tried_s[register], self._request = now_s, self._question(register)
        return self._request

    def _could_be_mistaken(self, unit: int) -> bool:
        """Whether the replies of two of its registers look alike."""
        shapes = [(each.function, each.reply_bytes) for each in set(self._registers) if each.unit_id == unit]
        return len(set(shapes)) < len(shapes)

    def _question(self, register: Register) -> bytes:
        self._frames.slave = register.unit_id
        return _READS[register.function](self._frames, register.span.start, count=len(register.span))

    def feed(self, chunk: bytes) -> Decoded:
        stream = self._unfinished + chunk
        self._unfinished = stream[-_LONGEST_BYTES:]
        if (register := self._asked) is None:
            return GARBLED
        # Sought, not expected first: an adapter may echo the request, and a line that turns round adds a byte.
        data_bytes, garbled = register.reply_bytes, 0
        for start, size in (
            (bytes([register.unit_id, register.function, data_bytes]), _ENVELOPE_BYTES + data_bytes),
            (bytes([register.unit_id, register.function | _EXCEPTION]), _ENVELOPE_BYTES),
        ):
            at = -1
            while 0 <= (at := stream.find(start, at + 1)) <= len(stream) - size:
                if stream[at : at + size].startswith(self._request[:size]):  # an echo may pass the check by chance
                    continue
                try:
                    reply = self._frames.parse_response(stream[at : at + size])
                except (ValueError, ModbusException):
                    garbled += at + size > len(stream) - len(chunk)
                    continue
                return self._reply(register, None if reply.isError() else stream[at + 3 : at + 3 + data_bytes])
        return Decoded(garbled=garbled)

    def _reply(self, register: Register, data: bytes | None) -> Decoded:
        """A reply does not name its register, but a unit answers in order.

        So while it owes some replies, a register is asked that many times more, and only the last reply counts.
        """
        if self._last_asked[register.unit_id][1] <= len(self._owed_s[register.unit_id]):
            self._asked, self._answered = None, True
            self._round.appendleft(register)
            return Decoded()
        lost = (Reading(BARE_NUMBER, None, register.source),) * min(self._misses[register], _MOST_MISSES_TOLD)
        self._asked, self._answered, self._misses[register] = None, True, 0
        return Decoded((Reading(BARE_NUMBER, _value(register, data) if data else None, register.source),), lost=lost)

    def _next_round(self, now_s: float) -> deque[Register]:
        """The living, and now and then one of the dead: however many they are, they cost one wait a second."""
        ready = [each for each in self._registers if now_s >= self._left_until_s.get(each.unit_id, -math.inf)]
        dead = [each for each in ready if self._misses[each] >= _MISSES_OF_THE_DEAD]
        retried = [min(dead, key=self._tried_s.__getitem__)] if dead and now_s >= self._retry_s else []
        return deque([*(each for each in ready if each not in dead), *retried])


class ModbusTcp(Modbus):
    """Each question has a number, which its reply repeats. So a late reply is never taken for another."""

    _number = 0

    def _could_be_mistaken(self, unit: int) -> bool:
        return False

    def _question(self, register: Register) -> bytes:
        self._number, span = self._number % 0xFFFF + 1, register.span
        return struct.pack(">3H2B2H", self._number, 0, 6, register.unit_id, register.function, span.start, len(span))

    def feed(self, chunk: bytes) -> Decoded:
        stream = self._unfinished + chunk
        self._unfinished = stream[-2 * _LONGEST_BYTES :]
        if (register := self._asked) is None:
            return GARBLED
        size, unit, function = register.reply_bytes, register.unit_id, register.function
        if struct.pack(">3H2B", self._number, 0, 3, unit, function | _EXCEPTION) in stream[:-1]:
            return self._reply(register, None)
        data = stream.partition(struct.pack(">3H3B", self._number, 0, 3 + size, unit, function, size))[2]
        return self._reply(register, data[:size]) if len(data) >= size else Decoded()


def _value(register: Register, data: bytes) -> float | None:
    if register.is_a_bit:
        return float(data[0] & 1)
    by_address = dict(zip(register.span, struct.unpack(f">{len(register.span)}H", data), strict=True))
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
