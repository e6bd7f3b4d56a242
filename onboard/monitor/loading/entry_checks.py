"""Turns what the skipper enters into a change of loading, refusing what cannot be and querying what is unlikely."""

import math
from collections.abc import Iterator

from onboard.installation.feeds import Feed
from onboard.monitor.commands import Enter, Entry, Land, Move, Moves, QueryError, RefusedError
from onboard.monitor.loading.catch_reconciler import CatchReconciler, Change
from onboard.monitor.loading.tracker import LoadingTracker, Origin
from onboard.words.phrases import Figure, Phrase

_LARGE_ENTRY_SHARE, _LARGE_LOSS_SHARE = 0.1, 0.01  # of her lightship
_DOUBLE_TAP_S, _SCALE_IN_USE_S = 20.0, 1800.0
_REFUELLED_PERCENT = 10.0
UNDER_WAY_KN = 1.0  # faster than this, she is not at the quay
_SLACK = 3e-3  # amounts are kept to a kilo


class Entries:
    """Checks each entry against her loading and against the entry before it."""

    def __init__(self, loading: LoadingTracker, reconciler: CatchReconciler, lightship_t: float) -> None:
        self._loading, self._reconciler, self._lightship_t = loading, reconciler, lightship_t
        self._last: tuple[Change, float] = Change(), -math.inf

    def take(self, entry: Entry, speed_kn: float | None, now_s: float) -> Change:
        match entry:
            case Enter():
                change = self._entered(entry)
            case Move():
                change = self._moved(entry)
            case Moves(moves=moves):
                change = sum(map(self._moved, moves), Change())
            case Land():
                change = self._landed()
        for key, amount in change.by.items():
            feed, value = self._loading.feeds[key], self._loading.known[key] + amount
            if not -_SLACK <= value <= feed.most + _SLACK:
                most = Figure(feed.most, feed.unit, 2 if feed.kind == "bilge" else 0)
                figures = {"value": Figure(value, feed.unit), "most": most}
                raise RefusedError(
                    Phrase("{name} cannot hold {value}. It takes 0 to {most}.", name=feed.name, **figures)
                )
        if not entry.sure and (doubt := next(self._doubts(entry, change, speed_kn, now_s), None)):
            raise QueryError(doubt)
        for key in change.by:
            self._loading.take_by_hand(key)
        self._last = change, now_s
        return self._reconciler.enter(change, now_s, is_move=isinstance(entry, Move | Moves))

    def undo(self, change: Change) -> None:
        self._reconciler.undo(change)
        self._last = Change(), -math.inf

    def _feed(self, key: str) -> Feed:
        if key not in self._loading.feeds:
            raise RefusedError(Phrase("This boat has no {name}.", name=key))
        return self._loading.feeds[key]

    def _refuse_if_assumed(self, feed: Feed) -> None:
        if self._loading.origin(feed.key) is Origin.ASSUMED:
            raise RefusedError(Phrase("{name} is only assumed. Enter its whole figure first.", name=feed.name))

    def _entered(self, entry: Enter) -> Change:
        feed = self._feed(entry.feed)
        origin = self._loading.origin(feed.key)
        if origin is Origin.SENSOR:
            raise RefusedError(Phrase("{name} is read by its sensor.", name=feed.name))
        if feed.is_switch and (entry.do == "add" or entry.amount not in (0, 1)):
            raise RefusedError(Phrase("{name} can only be set to 0 or 1.", name=feed.name))
        if entry.in_units and feed.unit_t is None:
            raise RefusedError(Phrase("{name} is not counted in strings, nets or pots.", name=feed.name))
        amount = entry.amount * ((entry.in_units and feed.unit_t) or 1.0)
        if entry.do == "add":
            self._refuse_if_assumed(feed)
            return Change({feed.key: amount})
        given = Change({feed.key: amount - self._loading.known[feed.key]}, (feed.key,) * (origin is Origin.ASSUMED))
        return given + self._reconciler.settling([feed.key])

    def _moved(self, move: Move) -> Change:
        ends = [(self._feed(key), sign) for key, sign in ((move.source, -1), (move.target, 1)) if key]
        for feed, _ in ends:
            if not feed.t_a_unit:
                raise RefusedError(Phrase("Nothing can be moved to or from {name}. Set it.", name=feed.name))
            self._refuse_if_assumed(feed)
        by_hand = [(feed, sign) for feed, sign in ends if self._loading.origin(feed.key) is Origin.ENTRY]
        if not by_hand or move.source == move.target:
            raise RefusedError(Phrase("The sensors count that by themselves."))
        stowing = [(feed.load_kind, feed.is_catch) for feed, _ in ends] == [("deck", True), ("hold", True)]
        if stowing and len(by_hand) == 1:
            (source, _), (target, _) = ends
            return Change(awaited=((source.key, target.key, move.mass_t),))
        return Change({feed.key: round(sign * move.mass_t / feed.t_a_unit, 3) for feed, sign in by_hand})

    def stowable_t(self, key: str) -> float:
        """What lies there, and what its sensor saw go, less what has been entered as stowed."""
        promised_t = sum(mass_t for (source, _), mass_t in self._reconciler.awaited_t.items() if source == key)
        return max(self._loading.known[key] + self._reconciler.unmatched_t.get(key, 0.0) - promised_t, 0.0)

    def _landed(self) -> Change:
        catch = [key for key, feed in self._loading.feeds.items() if feed.is_catch and self._loading.known[key] > 0]
        if not (by := {key: -self._loading.known[key] for key in catch if self._loading.origin(key) is Origin.ENTRY}):
            raise RefusedError(Phrase("No catch has been entered."))
        return Change(by) + self._reconciler.settling(by, lands=True)

    def _doubts(self, entry: Entry, change: Change, speed_kn: float | None, now_s: float) -> Iterator[Phrase]:
        feeds, known, under_way = self._loading.feeds, self._loading.known, (speed_kn or 0.0) > UNDER_WAY_KN
        if entry.do != "set" and self._last[0] == change and now_s - self._last[1] < _DOUBLE_TAP_S:
            yield Phrase("You entered the same a moment ago.")
        for source, _, mass_t in change.awaited:
            if mass_t > 1.2 * (most_t := self.stowable_t(source)) + _SLACK:
                yield Phrase("{name} has only {mass} to stow.", name=feeds[source].name, mass=Figure(most_t, "t"))
        for key, amount in change.in_the_end.items():
            if self._loading.origin(key) is Origin.SENSOR:
                continue
            feed, value = feeds[key], known[key] + amount
            if feed.is_tank:
                if under_way and isinstance(entry, Enter) and feed.is_consumed and amount > _REFUELLED_PERCENT:
                    yield Phrase("{name} would fill while she is under way.", name=feed.name)
            elif amount > 0 and value > (feed.full or 0.0) + _SLACK:
                figures = {"value": Figure(value, "t"), "most": Figure(feed.full, "t")}
                yield Phrase("{name} would hold {value}, and is meant for {most}.", name=feed.name, **figures)
            elif (
                feed.is_catch
                and amount > 0
                and entry.do != "set"
                and now_s - self._reconciler.weighed_s < _SCALE_IN_USE_S
            ):
                yield Phrase("The deck scale is counting boxes. This would add to those.")
        changes_t = {key: amount * feeds[key].t_a_unit for key, amount in change.by.items()}
        if (added_t := sum(changes_t.values())) > _LARGE_ENTRY_SHARE * self._lightship_t:
            yield Phrase("{mass} at once is a great deal for this boat.", mass=Figure(added_t, "t"))
        # Tanks run down and lifts are lowered all day long.
        stowed_t = {key: mass_t for key, mass_t in changes_t.items() if feeds[key].load_kind in ("hold", "deck")}
        lost_t, in_port = -sum(stowed_t.values()), not under_way and (speed_kn is not None or entry.do == "land")
        if not in_port and entry.do != "moves" and lost_t > _LARGE_LOSS_SHARE * self._lightship_t:
            mass = Figure(lost_t, "t")
            if all(feeds[key].is_catch for key in stowed_t):
                yield Phrase("This takes {mass} of catch off her.", mass=mass)
            else:
                yield Phrase("This takes {mass} off her.", mass=mass)
