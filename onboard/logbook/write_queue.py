"""What waits for the disk. It is bounded, however long that takes, and what matters least goes first."""

import heapq
import itertools
import threading
from collections import deque
from dataclasses import dataclass

from onboard.logbook.store import Row
from onboard.logbook.tape import Segment, pack

_MOST_KEPT, _MOST_ROUTINE = 10_000, 2000
_MOST_UNPACKED_EVENTS, _MOST_PACKED_BYTES = 20_000, 2_000_000
_RECORDS_A_BATCH, _SEGMENTS_A_BATCH = 500, 20


@dataclass(frozen=True)
class WriteBatch:
    """One transaction's worth, oldest first."""

    records: list[Row]
    memory: Row | None
    segments: list[Row]
    up_to: int

    @property
    def is_partial(self) -> bool:
        return len(self.records) == _RECORDS_A_BATCH or len(self.segments) == _SEGMENTS_A_BATCH


class WriteQueue:
    """Any thread adds, and one takes."""

    def __init__(self, boot: str) -> None:
        self._boot, self._lock = boot, threading.Lock()
        self.added = self.saved = 0  # counts of records
        self._kept: deque[tuple[int, Row]] = deque(maxlen=_MOST_KEPT)
        self._routine: deque[tuple[int, Row]] = deque(maxlen=_MOST_ROUTINE)
        self._memory: Row | None = None
        self._unpacked: list[Segment] = []
        self._packed: deque[Row] = deque()

    @property
    def is_empty(self) -> bool:
        return not (self._kept or self._routine or self._unpacked or self._packed)

    def add(self, records: list[Row], memory: Row | None, segment: Segment | None) -> None:
        with self._lock:
            for row in records:
                self.added += 1
                (self._routine if row["routine"] else self._kept).append((self.added, row))
            self._memory = memory or self._memory
            if segment:
                self._unpacked.append(segment)
                while self._unpacked[1:] and sum(len(each.events) for each in self._unpacked) > _MOST_UNPACKED_EVENTS:
                    del self._unpacked[0]

    def give_up_records(self) -> list[Row]:
        with self._lock:
            rows = [row for _, row in heapq.merge(self._kept, self._routine)]
            self._kept.clear()
            self._routine.clear()
        return rows

    def next_batch(self) -> WriteBatch:
        """It stays in the queue until it is `done`."""
        with self._lock:
            numbered = list(itertools.islice(heapq.merge(self._kept, self._routine), _RECORDS_A_BATCH))
            memory, unpacked, self._unpacked = self._memory, self._unpacked, []
        for each in unpacked:
            span = {"first_s": each.first_ms / 1000, "last_s": each.last_ms / 1000}
            self._packed.append({"boot": self._boot, "number": each.number, **span, "data": pack(each)})
        excess = sum(len(row["data"]) for row in self._packed) - _MOST_PACKED_BYTES
        while excess > 0:
            excess -= len(self._packed.popleft()["data"])
        segments = list(itertools.islice(self._packed, _SEGMENTS_A_BATCH))
        return WriteBatch([row for _, row in numbered], memory, segments, numbered[-1][0] if numbered else self.saved)

    def done(self, batch: WriteBatch) -> None:
        with self._lock:
            self.saved = batch.up_to
            for waiting in (self._kept, self._routine):
                while waiting and waiting[0][0] <= batch.up_to:
                    waiting.popleft()
        for _ in batch.segments:
            self._packed.popleft()
