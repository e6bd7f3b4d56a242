"""Alerts as NMEA 0183 for a plotter: the older ALR, and bridge alert management's ALF, ALC and ARC."""

import math
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime

from onboard.monitor.alerts.board import Alert, AlertState
from onboard.monitor.alerts.rule import Priority, Rule
from onboard.monitor.alerts.table import RULES
from onboard.monitor.commands import Acknowledge, Silence
from onboard.sensors.nmea0183 import sentence
from onboard.sensors.reading import Reading
from onboard.words.translator import Translator

MAKER, MAKERS_IDS = "ADZ", 10000  # Adriza has no registered maker code
_ALR_EVERY_S, _ALC_EVERY_S = 30.0, 25.0
_ENTRIES_A_LINE = 3  # of ALC, to stay within 82 characters
_PRIORITIES = {Priority.ALARM: "A", Priority.WARNING: "W", Priority.CAUTION: "C"}
_STATES = {
    AlertState.ACTIVE: "V",
    AlertState.SILENCED: "S",
    AlertState.ACKNOWLEDGED: "A",
    AlertState.RECTIFIED: "U",
    AlertState.NORMAL: "N",
}


@dataclass(frozen=True)
class _Told:
    rule: Rule
    state: str
    priority: str
    escalated: bool
    revision: int
    time: str


class Plotter:
    def __init__(self, kinds: Collection[str], translator: Translator) -> None:
        self._kinds, self._translator = kinds, translator
        self._told: dict[str, _Told] = {}
        self._asked_again: set[str] = set()
        self._refused: list[int] = []
        self._alr_s = self._alc_s = -math.inf
        self._alf_count = self._alc_count = 0

    def lines(self, shown: tuple[Alert, ...], now_s: float, utc: datetime) -> bytes:
        """What is due now."""
        time, before = f"{utc:%H%M%S}.00", self._told
        changed = list(self._changes({alert.rule.key: alert for alert in shown}, time))
        self._told = {
            key: told for key, told in (before | {c.rule.key: c for c in changed}).items() if told.state != "N"
        }
        bodies: list[str] = []
        if "ALR" in self._kinds:
            bodies += map(self._alr, changed)
            if now_s - self._alr_s >= _ALR_EVERY_S:
                self._alr_s = now_s
                bodies += [self._alr(told) for told in self._told.values() if told not in changed]
                bodies += [] if bodies else ["IIALR,,,V,V,"]  # no alert, and still alive
        if "ALF" in self._kinds:
            again = [told for key, told in self._told.items() if key in self._asked_again and told not in changed]
            bodies += map(self._alf, changed + again)
            bodies += [f"IIARC,{time},{MAKER},{number},1,O" for number in self._refused]
            if now_s - self._alc_s >= _ALC_EVERY_S:
                self._alc_s = now_s
                bodies += self._alc()
        self._asked_again, self._refused = set(), []
        return b"".join(map(sentence, bodies))

    def hear(self, reading: Reading) -> Acknowledge | Silence | None:
        """An ACK or ACN that is meant for us. Number 0 is every alert, which cannot be acknowledged at a stroke."""
        maker = reading.source.partition(" ")[2]
        kind, offset = ("ALR", 0) if reading.quantity == "alr_acknowledge" else ("ALF", MAKERS_IDS)
        if not reading.quantity.startswith(kind.lower()) or kind not in self._kinds:
            return None
        everything = kind == "ALF" and reading.value == 0 and maker in ("", MAKER)
        ours = kind == "ALR" or maker == MAKER
        keys = frozenset(rule.key for rule in RULES if everything or (ours and rule.number + offset == reading.value))
        match reading.quantity.partition("_")[2] if keys else None:
            case "acknowledge" if not everything and keys <= self._told.keys():
                return Acknowledge(keys=keys, by="plotter")
            case "silence" if keys & self._told.keys():
                return Silence(by="plotter")
            case "resend":
                self._asked_again |= keys
            case "transfer":
                self._refused.append(int(reading.value or 0))
        return None

    def _changes(self, shown: dict[str, Alert], time: str) -> Iterator[_Told]:
        for key in [*shown, *(key for key in self._told if key not in shown)]:
            last, alert = self._told.get(key), shown.get(key)
            if alert:
                state = "A" if alert.priority is Priority.CAUTION else _STATES[alert.state]
                now = alert.rule, state, _PRIORITIES[alert.priority], alert.escalated
            else:
                now = self._told[key].rule, "N", self._told[key].priority, False
            if last is None or (last.state, last.priority) != now[1:3]:
                yield _Told(*now, revision=last.revision % 99 + 1 if last else 1, time=time)

    def _title(self, rule: Rule) -> str:
        return unicodedata.normalize("NFKD", self._translator.text(rule.title)).encode("ascii", "ignore").decode()

    def _alr(self, told: _Told) -> str:
        condition, acknowledged = "V" if told.state in "UN" else "A", "A" if told.state in "AN" else "V"
        return f"IIALR,{told.time},{told.rule.number},{condition},{acknowledged},{self._title(told.rule)}"

    def _alf(self, told: _Told) -> str:
        self._alf_count += 1
        alert = f"{told.priority},{told.state},{_identity(told)},{int(told.escalated)}"
        return f"IIALF,1,1,{self._alf_count % 10},{told.time},B,{alert},{self._title(told.rule)}"

    def _alc(self) -> list[str]:
        self._alc_count += 1
        entries = [_identity(told) for told in self._told.values()]
        lines = [entries[first : first + _ENTRIES_A_LINE] for first in range(0, len(entries) or 1, _ENTRIES_A_LINE)]
        return [
            ",".join([f"IIALC,{len(lines):02},{number:02},{self._alc_count % 100:02},{len(line)}", *line])
            for number, line in enumerate(lines, 1)
        ]


def _identity(told: _Told) -> str:
    return f"{MAKER},{MAKERS_IDS + told.rule.number},1,{told.revision}"
