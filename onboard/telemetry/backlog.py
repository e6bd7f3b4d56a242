"""Moves records from the logbook to the outbox, and out of it. No trouble with either file gets past here."""

import contextlib
import math
import sqlite3
from collections.abc import Collection, Iterator
from pathlib import Path

from onboard.logbook import schema
from onboard.telemetry.messages import Resend
from onboard.telemetry.outbox import FILE_NAME, Outbox, Parcel, discard_if_damaged
from onboard.telemetry.profiles import Profile
from onboard.telemetry.reader import UnreadableError, reading
from onboard.words.phrases import Words

_COMMIT_EVERY_S = _OFFLINE_EVERY_S = 30.0
_REOPEN_S = 10.0
_LOGGED_WITHIN_S = 3.0
_REPEAT_S = (20.0, 86_400.0)  # the least and most before the same request is heeded again


class Backlog:
    def __init__(self, data_dir: Path, vessel: str, profile: Profile) -> None:
        self.trouble: Words | None = None
        self.sent: tuple[str | None, int] = None, 0  # kept at hand, so that an alarm never waits for the disk
        self._data_dir, self._vessel, self._profile = data_dir, vessel, profile
        self._outbox: Outbox | None = None
        self._now_s = self._reopen_s = self._noted_s = self._committed_s = self._unreadable_s = -math.inf
        self._hurry_until_s = -math.inf
        self._last_request: tuple[Resend, float, float] | None = None  # with when, and how long it is not heeded

    def tend(self, now_s: float, online: bool) -> bool:
        """Whether there is more to do at once."""
        self._now_s, more = now_s, False
        with self._guarded():
            if self._outbox is None and now_s >= self._reopen_s:
                self._outbox = Outbox(self._data_dir / FILE_NAME, self._vessel, self._profile)
                self.trouble = None
            if outbox := self._outbox:
                every_s = max(self._profile.records_every_s, 0 if online else _OFFLINE_EVERY_S)
                if now_s - self._noted_s >= (0.5 if now_s < self._hurry_until_s else every_s):
                    self._noted_s = now_s
                    with self._logbook_guarded(), reading(self._data_dir / schema.FILE_NAME) as logbook:
                        outbox.note(logbook)
                more = not online and not outbox.is_full and self._pack(outbox)
                if now_s - self._committed_s >= _COMMIT_EVERY_S:
                    self._committed_s = now_s
                    outbox.commit()
                self.sent = outbox.sent()
        return more

    def hurry(self, now_s: float) -> None:
        """What is being logged just now is not to wait its turn."""
        self._noted_s, self._hurry_until_s = -math.inf, now_s + _LOGGED_WITHIN_S

    def next_parcel(self, in_flight: Collection[int]) -> Parcel | None:
        with self._guarded():
            if outbox := self._outbox:
                self._pack(outbox)
                return outbox.newest(but=in_flight)
        return None

    def delivered(self, number: int) -> None:
        with self._guarded():
            if self._outbox:
                self._outbox.remove(number)

    def resend(self, request: Resend) -> None:
        """A shore that keeps asking for the same is answered ever more seldom, since the boat pays for the link."""
        wait_s = _REPEAT_S[0]
        if self._last_request and self._last_request[0] == request:
            _, heeded_s, wait_s = self._last_request
            if self._now_s - heeded_s < wait_s:
                return
            wait_s = min(2 * wait_s, _REPEAT_S[1])
        self._last_request = request, self._now_s, wait_s
        with self._guarded():
            if self._outbox:
                self._outbox.want_again(request.logbook, request.missing)

    def commit(self) -> None:
        with self._guarded():
            if self._outbox:
                self._outbox.commit()

    def close(self) -> None:
        self.commit()
        if self._outbox:
            self._outbox.close()

    def _pack(self, outbox: Outbox) -> bool:
        if outbox.has_unpacked and self._now_s - self._unreadable_s >= 1:
            with self._logbook_guarded(), reading(self._data_dir / schema.FILE_NAME) as logbook:
                return outbox.pack(logbook)
        return False

    @contextlib.contextmanager
    def _logbook_guarded(self) -> Iterator[None]:
        """The logbook's writer raises the alert."""
        try:
            yield
        except UnreadableError:
            self._unreadable_s = self._now_s

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if self._outbox:
                self._outbox.close()
            self._outbox, self._noted_s = None, -math.inf
            with contextlib.suppress(OSError):
                if discard_if_damaged(self._data_dir / FILE_NAME, error):
                    return
            self._reopen_s = self._now_s + _REOPEN_S
            self.trouble = Words("Records cannot be queued ({error}). Her state is still sent.", error=str(error))
