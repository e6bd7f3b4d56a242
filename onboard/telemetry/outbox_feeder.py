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
from onboard.telemetry.reader import UnreadableError, last_written, reading
from onboard.words.phrases import Phrase

_COMMIT_EVERY_S = _OFFLINE_EVERY_S = 30.0
_LOOK_EVERY_S, _UNTOUCHED_LOOK_EVERY_S, _REOPEN_S = 0.5, 10.0, 10.0
_LOGGED_WITHIN_S = 3.0
_RESEND_S = (20.0, 86_400.0)  # the least and most between two requests that are heeded


class OutboxFeeder:
    def __init__(self, data_dir: Path, vessel: str, profile: Profile) -> None:
        self.trouble: Phrase | None = None
        self.sent: tuple[str | None, int] = None, 0  # kept at hand, so that an alarm never waits for the disk
        self._data_dir, self._vessel, self._profile = data_dir, vessel, profile
        self._outbox: Outbox | None = None
        self._now_s = self._reopen_s = self._noted_s = self._committed_s = self._unreadable_s = -math.inf
        self._looked_s = self._expects_until_s = self._hurry_until_s = self._heeded_s = -math.inf
        self._written: tuple[object, float] = None, -math.inf  # the logbook's last change, and when that was seen
        self._deaf_s = 0.0  # after the last request that was heeded

    def tend(self, now_s: float, online: bool) -> bool:
        """Whether there is more to do at once."""
        self._now_s, more = now_s, False
        with self._guarded():
            if self._outbox is None and now_s >= self._reopen_s:
                self._outbox = Outbox(self._data_dir / FILE_NAME, self._vessel, self._profile)
                self.trouble = None
            if outbox := self._outbox:
                if self._is_look_due():
                    self._look(outbox, max(self._profile.records_every_s, 0 if online else _OFFLINE_EVERY_S))
                more = not online and not outbox.is_full and self._pack(outbox)
                if now_s - self._committed_s >= _COMMIT_EVERY_S:
                    self._committed_s = now_s
                    outbox.commit()
                self.sent = outbox.sent()
        return more

    @property
    def longest_rest_s(self) -> float:
        """Before it is tended again."""
        return _LOOK_EVERY_S if self._now_s < self._expects_until_s else math.inf

    def expect(self, now_s: float) -> None:
        """What is being logged just now is to be made safe at once. From any thread."""
        self._expects_until_s = now_s + _LOGGED_WITHIN_S

    def hurry(self, now_s: float) -> None:
        """What is being logged just now is to be sent at once, whatever the profile."""
        self._looked_s, self._hurry_until_s = -math.inf, now_s + _LOGGED_WITHIN_S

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
        """A shore that keeps asking, for whatever, is answered ever more seldom, since the boat pays for the link."""
        if (since_s := self._now_s - self._heeded_s) < self._deaf_s:
            return
        least_s = max(_RESEND_S[0], self._profile.records_every_s)
        self._deaf_s = min(2 * self._deaf_s, _RESEND_S[1]) if since_s < 2 * self._deaf_s else least_s
        self._heeded_s = self._now_s
        with self._guarded():
            if self._outbox:
                self._outbox.want_again(request.logbook, request.missing)

    def close(self) -> None:
        with self._guarded():
            if self._outbox:
                self._outbox.commit()
        if self._outbox:
            self._outbox.close()

    def _is_look_due(self) -> bool:
        """A record can be read only some time after its file has changed, so the looking goes on for a while."""
        if (written := last_written(self._data_dir / schema.FILE_NAME)) != self._written[0]:
            self._written = written, self._now_s
        is_untouched = self._looked_s - self._written[1] > _LOGGED_WITHIN_S
        return self._now_s - self._looked_s >= (_UNTOUCHED_LOOK_EVERY_S if is_untouched else _LOOK_EVERY_S)

    def _look(self, outbox: Outbox, send_every_s: float) -> None:
        """Only the sending is paced. Alerts and entries are made safe at once."""
        now_s = self._looked_s = self._now_s
        with self._logbook_guarded(), reading(self._data_dir / schema.FILE_NAME) as logbook:
            with self._logbook_guarded():  # a bad page must not hold up what was written after it
                if not outbox.is_full and outbox.spare(logbook):
                    self._committed_s = -math.inf
            if now_s < self._hurry_until_s or now_s - self._noted_s >= send_every_s:
                outbox.note(logbook)
                self._noted_s = now_s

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
            self._outbox, self._looked_s, self._noted_s = None, -math.inf, -math.inf
            with contextlib.suppress(OSError):
                if discard_if_damaged(self._data_dir / FILE_NAME, error):
                    return
            self._reopen_s = self._now_s + _REOPEN_S
            self.trouble = Phrase("Records cannot be queued ({error}). Her state is still sent.", error=str(error))
