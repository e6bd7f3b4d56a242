"""The skipper's side of the loading: entries, her ground and freeboard, the weight of a box, and undoing them."""

from collections import deque
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, TypedDict

from onboard.grounds.ground import OPEN_WATER_CMO
from onboard.grounds.names import ground_name
from onboard.installation.load import Installation
from onboard.monitor.commands import (
    ChooseGround,
    Command,
    Enter,
    Land,
    Move,
    Moves,
    QueryError,
    ReadFreeboard,
    RefusedError,
    SetBox,
    Undo,
)
from onboard.monitor.inputs.instruments import Instruments
from onboard.monitor.loading.catch_reconciler import CatchReconciler, Change
from onboard.monitor.loading.entry_checks import Entries
from onboard.monitor.loading.freeboards import Freeboards
from onboard.monitor.loading.tracker import LoadingTracker
from onboard.monitor.part import Part
from onboard.monitor.position.ground_tracker import GroundTracker
from onboard.words.phrases import Figure, Phrase, Translatable, few

_UNDO_DEPTH = 5
_USUAL_BOX_KG = (5.0, 60.0)


@dataclass(frozen=True)
class _Done:
    change: Change = field(default_factory=Change)
    before: ChooseGround | SetBox | None = None  # of an entry that changed no weight
    is_freeboard: bool = False
    device: str | None = None  # None in the wheelhouse

    def as_json(self) -> dict[str, Any]:
        return asdict(self.change) | {"freeboard": self.is_freeboard} | ({"device": self.device} if self.device else {})


class _Saved(TypedDict):
    chosen_ground: str | None
    box_kg: float | None
    undo: list[dict[str, Any]]


class EntryHistory(Part):
    """Takes the skipper's entries, and keeps the last few so that they can be undone."""

    def __init__(
        self,
        installation: Installation,
        instruments: Instruments,
        loading: LoadingTracker,
        reconciler: CatchReconciler,
        ground_tracker: GroundTracker,
        freeboards: Freeboards,
    ) -> None:
        self.entries = Entries(loading, reconciler, installation.vessel.lightship.mass_t)
        self.box_kg = self._file_box_kg = installation.settings.catch.box_kg
        self._chart, self._loading, self._ground_tracker = installation.chart, loading, ground_tracker
        self._instruments, self._freeboards = instruments, freeboards
        self.count = 0  # of entries and undos
        self._done: deque[_Done] = deque(maxlen=_UNDO_DEPTH)

    def save(self) -> _Saved:
        chosen = self._ground_tracker.chosen
        return {
            # Nobody knows how long she was off, or where she went meanwhile, so a mild ground is not kept.
            "chosen_ground": chosen.name if chosen and chosen.cmo >= OPEN_WATER_CMO else None,
            "box_kg": None if self.box_kg == self._file_box_kg else self.box_kg,
            "undo": [done.as_json() for done in self._done if not done.before],
        }

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self._ground_tracker.choose(self._chart.named(saved["chosen_ground"]), now_s)
        self.box_kg = saved["box_kg"] or self.box_kg
        for done in saved["undo"]:
            change = Change.from_json(done)
            if change.in_the_end.keys() <= self._loading.feeds.keys():
                self._done.append(_Done(change, is_freeboard=done.get("freeboard", False), device=done.get("device")))

    def apply(self, command: Command, now_s: float) -> None:
        match command:
            case Enter() | Move() | Moves() | Land():
                change = self.entries.take(command, self._instruments.value("speed"), now_s)
                self._keep(_Done(change, device=command.device if isinstance(command, Enter | Move) else None))
            case ChooseGround(name=name):
                before = ChooseGround(name=chosen.name if (chosen := self._ground_tracker.chosen) else None)
                self._choose(name, now_s)
                self._keep(_Done(before=before))
            case SetBox():
                self._set_box(command)
            case ReadFreeboard():
                self._freeboards.take(command, self._instruments.value("speed"))
                self._keep(_Done(is_freeboard=True))
            case Undo():
                self._undo(command, now_s)

    def _set_box(self, box: SetBox) -> None:
        if not (box.sure or _USUAL_BOX_KG[0] <= box.box_kg <= _USUAL_BOX_KG[1]):
            raise QueryError(Phrase("{mass} is an unusual weight for a box.", mass=Figure(box.box_kg, "kg", 1)))
        self._keep(_Done(before=SetBox(box_kg=self.box_kg)))
        self.box_kg = box.box_kg

    def _undo(self, undo: Undo, now_s: float) -> None:
        if not self._done:
            raise RefusedError(Phrase("There is nothing to undo."))
        if undo.number not in (None, self.count) or undo.device not in (None, self.last_device):
            raise RefusedError(Phrase("Something else has been entered since. Nothing was undone."))
        done, self.count = self._done.pop(), self.count + 1
        match done.before:
            case ChooseGround(name=name):
                self._choose(name, now_s)
            case SetBox(box_kg=box_kg):
                self.box_kg = box_kg
            case None if done.is_freeboard:
                self._freeboards.undo()
            case None:
                self.entries.undo(done.change)

    @property
    def last_device(self) -> str | None:
        """The phone that made the last entry. No other phone may undo it."""
        return self._done[-1].device if self._done else None

    @property
    def last_done(self) -> Translatable | None:
        """What undo would take back."""
        if not self._done:
            return None
        match self._done[-1].before:
            case ChooseGround():
                chosen = self._ground_tracker.chosen
                return ground_name(chosen.name) if chosen else Phrase("Go by position")
            case SetBox():
                return Phrase("Box weight"), Figure(self.box_kg, "kg", 1)
            case None if self._done[-1].is_freeboard and self._freeboards.history:
                return Phrase("Freeboard"), Figure(self._freeboards.history[-1].freeboard_m, "m", 2)
        return few([self._in_words(key, amount) for key, amount in self._done[-1].change.in_the_end.items()])

    def _in_words(self, key: str, amount: float) -> Translatable:
        feed, now = self._loading.feeds[key], self._loading.known[key]
        if not feed.is_load:
            return feed.name, feed.in_words(feed.tidy(now - amount)), "→", feed.in_words(now)
        return feed.name, "-" if amount < 0 else "+", Figure(abs(amount), "t")

    def _keep(self, done: _Done) -> None:
        self._done.append(done)
        self.count += 1

    def _choose(self, name: str | None, now_s: float) -> None:
        ground = None if name is None else self._chart.named(name)
        if name is not None and ground is None:
            raise RefusedError(Phrase("There is no ground named {name}.", name=name))
        if ground and self._ground_tracker.contradicts(ground):
            raise RefusedError(Phrase("Her position is in more open water than {name}.", name=ground_name(name)))
        self._ground_tracker.choose(ground, now_s)
