"""Writes the logbook on a thread of its own, so that a slow or failed disk never delays an alarm."""

import contextlib
import json
import logging
import math
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from datetime import UTC, datetime
from pathlib import Path

from onboard.json_types.records import Record
from onboard.logbook.kept_files import KeptFiles
from onboard.logbook.reader import as_time
from onboard.logbook.recorder import Batch
from onboard.logbook.records import is_routine
from onboard.logbook.schema import is_damage
from onboard.logbook.store import Row, Store, set_aside
from onboard.logbook.write_queue import WriteQueue
from onboard.words.phrases import Phrase, Translatable

log = logging.getLogger(__name__)

_CHANGE_WAITS_S, _SAMPLE_WAITS_S = 5.0, 60.0
_RETRY_S, _HUNG_S, _CLOSE_WITHIN_S, _SET_ASIDE_EVERY_S = 2.0, 15.0, 5.0, 600.0
_THIN_REST_S, _PATROL_REST_S, _PATROL_EVERY_S = 0.02, 0.5, 24 * 3600.0
_DELETED: Record = {"kind": "replaced", "kept_as": None}


class LogbookWriter:
    def __init__(
        self,
        path: Path,
        vessel: str,
        max_mb: float = math.inf,
        files: KeptFiles | None = None,
        is_damaged: bool = False,
        was_deleted: bool = False,
    ) -> None:
        """Nothing is opened until `start`."""
        self._path, self._vessel, self._boot = path, vessel, uuid.uuid4().hex[:12]
        self._max_bytes, self._files, self._is_damaged = min(max_mb * 1e6, 1e15), files, is_damaged
        self._was_deleted, self.has_saved = was_deleted, False
        self._stamp: Row = {}  # of the latest batch
        self._store: Store | None = None
        self._patrol: Iterator[None] | None = None
        self._queue, self._changed = WriteQueue(self._boot), threading.Condition()
        self._waiting: list[tuple[int, Future[bool]]] = []
        self._save_s = self._thin_s = self._patrol_s = self._busy_s = math.inf
        self._damaged_s = -math.inf
        self._failure: str | None = None
        self._files_are_kept = self._stopping = False
        self._thread = threading.Thread(target=self._run, name="logbook", daemon=True)

    @property
    def trouble(self) -> Translatable | None:
        return Phrase("The disk does not answer.") if time.monotonic() - self._busy_s > _HUNG_S else self._failure

    def take_over(self, closed: "LogbookWriter") -> None:
        self._queue.add(closed._queue.give_up_records(), None, None)

    def start(self) -> None:
        """After the first batch: a logbook with no loading in it would look like one that had lost it."""
        self._note_files(*[_DELETED] * self._was_deleted)
        self._thread.start()

    def write(self, batch: Batch) -> str:
        """Never waits. Gives the time that the records are stamped with."""
        now = as_time(datetime.now(UTC))
        stamp = self._stamp = {"vessel": self._vessel, "time": now, "boot": self._boot, "monotonic_s": batch.now_s}
        memory = {"vessel": self._vessel, "body": json.dumps(batch.memory)} if batch.memory else None
        self._queue.add([stamp | _row(record) for record in batch.records], memory, batch.segment)
        self._save_within(0.0 if batch.segment else min(map(_may_wait_s, batch.records), default=_SAMPLE_WAITS_S))
        return now

    def flush(self) -> Future[bool]:
        """Tells, once it is known, whether every record so far is on disk."""
        saved: Future[bool] = Future()
        saved.set_running_or_notify_cancel()  # so that a caller who gives up cannot cancel it under the writer
        with self._changed:
            self._waiting.append((self._queue.added, saved))
            self._answer(failed=False)
            if self._waiting:
                self._save_within(0.0)
        return saved

    def close(self) -> None:
        self._stopping = True
        self._save_within(0.0)
        self._thread.join(_CLOSE_WITHIN_S)

    def _note_files(self, *before: Record) -> None:
        records = [*before, *([self._files.record] if self._files else [])]
        self._queue.add([self._stamp | _row(record) for record in records if self._stamp], None, None)
        self._save_within(0.0)

    def _save_within(self, within_s: float) -> None:
        with self._changed:
            self._save_s = min(self._save_s, time.monotonic() + within_s)
            self._changed.notify()

    def _answer(self, failed: bool) -> None:
        with self._changed:
            for count, saved in self._waiting:
                if failed or count <= self._queue.saved:
                    saved.set_result(count <= self._queue.saved)
            self._waiting = [each for each in self._waiting if not each[1].done()]

    def _run(self) -> None:
        while True:
            turn, is_last = self._next_turn()
            self._busy_s = time.monotonic()
            try:
                turn()
            except Exception as error:
                self._recover(error)
            self._busy_s = math.inf
            if is_last and (self._failure or self._queue.is_empty):
                break
        self._close_store()

    def _next_turn(self) -> tuple[Callable[[], None], bool]:
        """Saving always comes before housekeeping."""
        with self._changed:
            while (wait_s := min(self._save_s, self._thin_s, self._patrol_s) - (now_s := time.monotonic())) > 0:
                self._changed.wait(min(wait_s, _PATROL_EVERY_S))
            if self._save_s <= now_s:
                self._save_s = math.inf
                return self._save, self._stopping
        return self._thin if self._thin_s <= now_s else self._check, False

    def _save(self) -> None:
        batch = self._queue.next_batch()
        store = self._open()
        store.append(batch.records, batch.memory, batch.segments)
        self._queue.done(batch)
        self._answer(failed=False)
        if self._files and not self._files_are_kept:  # after the records, as a hull may be large
            store.keep_files(self._boot, self._files)
            self._files_are_kept = True
        if self._failure:
            log.info("The logbook is being written again")
        self._failure, self.has_saved, self._thin_s = None, True, time.monotonic()
        if batch.is_partial or (self._stopping and not self._queue.is_empty):
            self._save_within(0.0)

    def _thin(self) -> None:
        has_more = self._open().thin(self._max_bytes, self._boot)
        self._thin_s = time.monotonic() + (_THIN_REST_S if has_more else math.inf)

    def _check(self) -> None:
        store = self._open()
        self._patrol = self._patrol or store.patrol()
        if next(self._patrol, True):
            self._patrol = None
        self._patrol_s = time.monotonic() + (_PATROL_REST_S if self._patrol else _PATROL_EVERY_S)

    def _open(self) -> Store:
        if self._store and not self._store.is_in_place:
            self._close_store()
            log.error("The logbook was taken away while it was in use")
            self._note_files(_DELETED)
        if self._is_damaged:
            aside, self._is_damaged = set_aside(self._path), False
            log.error("The logbook is damaged. It is kept as %s, and a new one begun", aside)
            self._note_files({"kind": "replaced", "kept_as": aside.name})
        if self._store is None:
            self._store, self._files_are_kept = Store(self._path), False
            self._patrol_s = time.monotonic() + _PATROL_REST_S
        return self._store

    def _recover(self, error: Exception) -> None:
        if isinstance(error, FileNotFoundError) and self._store and not self._store.is_in_place:
            self._save_within(0.0)  # taken away in mid-turn: the next turn begins another
            return
        # On a dying card each new logbook would be set aside in its turn, so that is done seldom.
        now_s = time.monotonic()
        self._close_store()
        if is_damage(error) and now_s - self._damaged_s > _SET_ASIDE_EVERY_S:
            self._is_damaged, self._damaged_s = True, now_s
            self._save_within(0.0)
            return
        if self._failure is None:
            log.error("The logbook cannot be written: %s", error)
        self._failure = f"{str(error)[:1].upper()}{str(error)[1:]}."
        self._answer(failed=True)
        self._save_within(_RETRY_S)

    def _close_store(self) -> None:
        store, self._store, self._patrol = self._store, None, None
        self._thin_s = self._patrol_s = math.inf
        if store:
            with contextlib.suppress(Exception):
                store.close()


def _row(record: Record) -> Row:
    body = json.dumps({key: value for key, value in record.items() if key != "kind"}, separators=(",", ":"))
    return {"kind": record["kind"], "body": body, "routine": int(is_routine(record))}


def _may_wait_s(record: Record) -> float:
    if not is_routine(record):
        return 0.0
    return _SAMPLE_WAITS_S if record.get("cause") == "sample" else _CHANGE_WAITS_S
