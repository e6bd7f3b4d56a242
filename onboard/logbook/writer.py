"""Writes the logbook on a thread of its own, so that a slow or failed disk never delays an alarm."""

import contextlib
import json
import logging
import threading
import time
import uuid
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from onboard.logbook.store import Store, is_damage, set_aside
from onboard.words.phrases import Words

log = logging.getLogger(__name__)

_BATCH_S = 2.0
_MOST_WAITING = 10_000  # of each sort, while the disk refuses them
_URGENT_KINDS = ("alert", "entry")


@dataclass(frozen=True)
class Past:
    memory: dict[str, Any] | None
    trouble: Words | None = None  # why there may have been more to remember
    alerts: tuple[dict[str, Any], ...] = ()


def recall(path: Path, vessel: str, alert_count: int) -> Past:
    try:
        if not path.exists():
            return Past(None)
        with contextlib.closing(Store(path)) as store:
            memory, alerts = store.last_memory(vessel), tuple(store.last_alerts(vessel, alert_count))
        nothing = Words("The logbook has nothing of this boat, so this is the first-start loading.")
        return Past(memory, None if memory else nothing, alerts)
    except Exception as error:  # whatever is wrong with the logbook, she must start
        return Past(
            None,
            Words("The logbook could not be read ({error}), so this is the first-start loading.", error=str(error)),
        )


class LogbookWriter:
    def __init__(self, path: Path, vessel: str) -> None:
        self.trouble: str | None = None
        self._path, self._stamp = path, {"vessel": vessel, "boot": uuid.uuid4().hex[:12]}
        self._store: Store | None = None
        self._rows: list[dict[str, Any]] = []
        self._waiting: list[Future[bool]] = []
        self._lock, self._hurry = threading.Lock(), threading.Event()
        self._stopping = False
        self._thread = threading.Thread(target=self._run, name="logbook", daemon=True)
        self._thread.start()

    def write(self, record: dict[str, Any]) -> str:
        """Gives the time that it is stamped with."""
        body = json.dumps({key: value for key, value in record.items() if key != "kind"}, separators=(",", ":"))
        now = datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        row = {**self._stamp, "time": now, "monotonic_s": time.monotonic(), "kind": record["kind"], "body": body}
        with self._lock:
            self._rows.append(row)
        if record["kind"] in _URGENT_KINDS:
            self._hurry.set()
        return now

    def flush(self) -> Future[bool]:
        """Tells, once it is known, whether all that was written so far is on disk."""
        saved: Future[bool] = Future()
        saved.set_running_or_notify_cancel()  # so that a caller who gives up cannot cancel it under the writer
        with self._lock:
            self._waiting.append(saved)
        self._hurry.set()
        return saved

    def close(self) -> None:
        self._stopping = True
        self._hurry.set()
        self._thread.join(timeout=5)

    def _run(self) -> None:
        unsaved: list[dict[str, Any]] = []
        last_round = False
        while not last_round:
            self._hurry.wait(_BATCH_S)
            self._hurry.clear()
            last_round = self._stopping
            with self._lock:
                unsaved += self._rows
                self._rows.clear()
                waiting, self._waiting = self._waiting, []
            if unsaved:
                unsaved = [] if self._save(unsaved) else _thinned(unsaved)
            for saved in waiting:
                saved.set_result(not unsaved)
        self._close_store()

    def _save(self, rows: list[dict[str, Any]]) -> bool:
        try:
            try:
                self._append(rows)
            except Exception as error:
                if not is_damage(error):
                    raise
                self._close_store()
                log.error("The logbook is damaged. It is kept as %s, and a new one begun", set_aside(self._path))
                self._append(rows)
        except Exception as error:
            if self.trouble is None:
                log.error("The logbook cannot be written: %s", error)
            self.trouble = f"{error}.".capitalize()
            self._close_store()
            return False
        self.trouble = None
        return True

    def _append(self, rows: list[dict[str, Any]]) -> None:
        self._store = self._store or Store(self._path)
        self._store.append(rows)

    def _close_store(self) -> None:
        if self._store:
            self._store.close()
        self._store = None


def _thinned(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Bounds what waits for the disk to come back. The oldest routine records go first."""
    old, recent = rows[:-_MOST_WAITING], rows[-_MOST_WAITING:]
    return [row for row in old if row["kind"] in _URGENT_KINDS][-_MOST_WAITING:] + recent
