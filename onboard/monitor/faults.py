"""Trouble that no watch sees: it is told to the monitor from outside, or found at a restart."""

from collections.abc import Collection, Mapping
from typing import Any, TypedDict

from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.part import Part
from onboard.words.phrases import Phrase, Translatable
from onboard.words.translator import ENGLISH


class _Saved(TypedDict):
    doubt: str | None


class Faults(Part):
    """Each stands until it is told to be over. A doubt about her loading ends when it is acknowledged."""

    def __init__(self, feeds: Collection[str]) -> None:
        self.signals: dict[SignalKey, Signal] = {}
        self._feeds = feeds

    def set(self, signal: SignalKey, trouble: Translatable | None) -> None:
        if trouble is None:
            self.signals.pop(signal, None)
        else:
            self.signals[signal] = Signal(trouble)

    def save(self) -> _Saved:
        doubt = self.signals.get(SignalKey.RESUMED)
        return {"doubt": ENGLISH.text(doubt.detail) if doubt else None}

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        doubt = Phrase("It was still unchecked at the restart.") if saved["doubt"] else None
        if gone := ", ".join(key for key, value in saved["aboard"].items() if value and key not in self._feeds):
            doubt = Phrase("The vessel file no longer has {names}, which was not empty.", names=gone)
        self.set(SignalKey.RESUMED, doubt)

    def acknowledged(self, keys: frozenset[AlertKey]) -> None:
        if AlertKey.LOADING_UNCONFIRMED in keys:
            self.set(SignalKey.RESUMED, None)
