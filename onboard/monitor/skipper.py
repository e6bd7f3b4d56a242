"""The skipper's side of the loading: entries, the choice of ground, the weight of a box, and undoing them."""

from collections import deque
from dataclasses import asdict, dataclass, field
from typing import Any

from onboard.grounds.chart import OPEN_WATER_CMO
from onboard.grounds.names import ground_name
from onboard.monitor.aboard import Aboard
from onboard.monitor.commands import ChooseGround, Entry, RefusedError
from onboard.monitor.entries import Entries
from onboard.monitor.installation import Installation
from onboard.monitor.ledger import Change, Ledger
from onboard.monitor.whereabouts import Whereabouts
from onboard.words.phrases import Figure, Sayable, Words, few

_UNDO_DEPTH = 5


@dataclass(frozen=True)
class _Done:
    change: Change = field(default_factory=Change)
    ground_before: ChooseGround | None = None


class Skipper:
    def __init__(self, installation: Installation, aboard: Aboard, ledger: Ledger, whereabouts: Whereabouts) -> None:
        self.entries = Entries(aboard, ledger, installation.vessel.lightship.mass_t)
        self.box_kg = self._file_box_kg = installation.settings.catch.box_kg
        self._chart, self._feeds, self._whereabouts = installation.chart, aboard.feeds, whereabouts
        self._done: deque[_Done] = deque(maxlen=_UNDO_DEPTH)

    def memory(self) -> dict[str, Any]:
        chosen = self._whereabouts.chosen
        return {
            # Nobody knows how long she was off, or where she went meanwhile, so a mild ground is not kept.
            "chosen_ground": chosen.name if chosen and chosen.cmo >= OPEN_WATER_CMO else None,
            "box_kg": None if self.box_kg == self._file_box_kg else self.box_kg,
            "undo": [asdict(done.change) for done in self._done if not done.ground_before],
        }

    def resume(self, memory: dict[str, Any], now_s: float) -> None:
        self._whereabouts.choose(self._chart.named(memory["chosen_ground"]), now_s)
        self.box_kg = memory["box_kg"] or self.box_kg
        for done in memory["undo"]:
            change = Change.from_json(done)
            if change.in_the_end.keys() <= self._feeds.keys():
                self._done.append(_Done(change))

    def enter(self, entry: Entry, under_way: bool, now_s: float) -> None:
        self._done.append(_Done(self.entries.take(entry, under_way, now_s)))

    def choose(self, name: str | None, now_s: float) -> None:
        before = ChooseGround(name=self._whereabouts.chosen.name if self._whereabouts.chosen else None)
        self._choose(name, now_s)
        self._done.append(_Done(ground_before=before))

    def undo(self, now_s: float) -> None:
        if not self._done:
            raise RefusedError(Words("There is nothing to undo."))
        if (done := self._done.pop()).ground_before:
            self._choose(done.ground_before.name, now_s)
        else:
            self.entries.undo(done.change)

    @property
    def last_done(self) -> Sayable | None:
        """What undo would take back."""
        if not self._done:
            return None
        if self._done[-1].ground_before:
            return Words("the choice of ground")
        feeds = [(self._feeds[key], amount) for key, amount in self._done[-1].change.in_the_end.items()]
        return few([(feed.name, "-" if amount < 0 else "+", Figure(abs(amount), feed.unit)) for feed, amount in feeds])

    def _choose(self, name: str | None, now_s: float) -> None:
        ground = None if name is None else self._chart.named(name)
        if name is not None and ground is None:
            raise RefusedError(Words("There is no ground named {name}.", name=name))
        if ground and self._whereabouts.contradicts(ground):
            raise RefusedError(Words("Her position is in more open water than {name}.", name=ground_name(name)))
        self._whereabouts.choose(ground, now_s)
