"""The advice for the alerts in force, best first, in the skipper's words."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from onboard.advice.actions import AT_ONCE, Kind, Resort
from onboard.advice.compute import AdviceAndLimits
from onboard.advice.plan import Plan, Pumping, Step
from onboard.criteria.check import State
from onboard.criteria.lifting import LEAST_LIFT_SHARE
from onboard.grounds.names import ground_name
from onboard.monitor.alerts.board import Alert
from onboard.monitor.alerts.keys import AlertKey
from onboard.monitor.alerts.rule import Answer, Rule
from onboard.monitor.commands import Command, Enter, Entry, MeasureAgain, Move, Moves
from onboard.monitor.loading.tracker import Amount, Origin
from onboard.monitor.watches.flooding import Flood
from onboard.vessel.model import ICE, Vessel
from onboard.words.boxes import in_boxes
from onboard.words.gear import counted
from onboard.words.phrases import Figure, Phrase, Translatable, few, listed

_FLOODING = "flooding"  # as an action
_ICE_GROWS = Phrase("Slow down, and knock off the ice.")


@dataclass(frozen=True)
class Advice:
    alert: AlertKey
    text: Translatable
    action: str | None = None  # None for the alert's own fixed words
    mass_t: float | None = None
    state_after: State | None = None
    follows: bool = False  # its effect counts on the advice before it
    amounts_after: Mapping[str, float] = field(default_factory=dict)
    entry: Command | None = None  # what records it as done, where no sensor would


@dataclass(frozen=True)
class AdviceText:
    advice_and_limits: AdviceAndLimits | None
    vessel: Vessel
    amounts: Mapping[str, Amount]
    box_t: float
    best_state: State  # that the alerts which no weight can answer leave her
    helm: Translatable | None = None  # the way out of a hazard in the sea
    for_what_was_found: Translatable | None = None
    floods: tuple[Flood, ...] = ()

    def advice(self, shown: tuple[Alert, ...]) -> tuple[Advice, ...]:
        """What yields to an alert has a say only if it is as grave. Each plan is given once."""
        rules = [
            alert.rule
            for head in shown
            for alert in (head, *head.also)
            if alert.in_force and alert.rule.priority is head.rule.priority
        ]
        found: list[Advice] = []
        given: set[bool] = set()
        for rule in rules:
            if rule.advice is Answer.FLOODING and self.floods:
                found += [] if any(each.action == _FLOODING for each in found) else self._for_floods(rule)
            elif not rule.planned:
                found += self._unplanned(rule)
            elif (for_later := rule.makes is State.SAFE) not in given:
                given.add(for_later)
                plan = self.advice_and_limits and (
                    self.advice_and_limits.later if for_later else self.advice_and_limits.plan
                )
                planned = self._planned(rule, plan) if plan and plan.start is not State.SAFE else [self._fixed(rule)]
                found += _beyond(found, planned)
                if ICE in self.amounts and self.amounts[ICE].value and not any(map(_is_of_ice, found)):
                    found.append(Advice(rule.key, _ICE_GROWS))
        return tuple(found)

    def _fixed(self, rule: Rule) -> Advice:
        """Until the plan comes, nobody knows whether one of two loads may come down alone."""
        blocks = [each for each in self.amounts.values() if each.feed.kind == "hanging"]
        least_t = LEAST_LIFT_SHARE * self.vessel.lightship.mass_t
        sides = {each.feed.side for each in blocks if each.value >= least_t or each.origin is Origin.ASSUMED}
        if sides >= {1, -1} and rule.key in (AlertKey.LIFT_HEAVY, AlertKey.STABILITY_LOW):
            return Advice(rule.key, Phrase("Lower the loads together, never one alone."))
        return Advice(rule.key, rule.action)

    def _for_floods(self, rule: Rule) -> list[Advice]:
        """No state is promised, since the leak is not known. The call goes with the pumps, in the line always shown."""
        outcomes = self.advice_and_limits.pumping if self.advice_and_limits else {}
        wet = [flood.feed.key for flood in self.floods]
        held = [feed for feed in wet if outcomes.get(feed) is Pumping.HARMS]
        pumped = [feed for feed in wet if feed not in held]
        deeds = [Phrase("Pump out {source}.", source=self._few(pumped))] * bool(pumped)
        if any(flood.gains for flood in self.floods) or rule.makes is State.DANGER:
            deeds.append(Phrase("Call for help now."))
        if any(outcomes.get(feed) is Pumping.DIPS for feed in pumped):
            deeds.append(Phrase("Pump until it is dry: she is worse on the way."))
        if held:
            deeds.append(Phrase("Pump {source} only to stop it rising: she needs its weight.", source=self._few(held)))
        found = [self._to_zero(rule, tuple(deeds), _FLOODING, pumped)]
        if doors := [feed for feed, amount in self.amounts.items() if amount.feed.kind == "door" and amount.value]:
            found.append(self._to_zero(rule, Phrase("Shut {names}", names=self._few(doors)), Kind.SHUT, doors))
        return [*found, Advice(rule.key, Phrase("Find the leak and shut it. Clear the freeing ports."))]

    def _to_zero(self, rule: Rule, text: Translatable, action: str, feeds: list[str]) -> Advice:
        after = dict.fromkeys(feeds, 0.0)
        return Advice(rule.key, text, action, amounts_after=after, entry=self._setting(after))

    def _few(self, feeds: Iterable[str]) -> Translatable:
        names = [self.amounts[feed].feed.name for feed in feeds]
        return few(names) if names[2:] else _together(names)

    def _unplanned(self, rule: Rule) -> list[Advice]:
        fixed = Advice(rule.key, (rule.suits_the_cause and self.for_what_was_found) or rule.action)
        match rule.advice:
            case Answer.MEASURE_AGAIN:
                return [replace(fixed, entry=MeasureAgain())]
            case Answer.HELM if self.helm:
                return [Advice(rule.key, self.helm, "helm")]
            case Answer.HELM_THEN_FIXED if self.helm:
                return [Advice(rule.key, self.helm, "helm"), fixed]
        return [fixed]

    def _planned(self, rule: Rule, plan: Plan) -> list[Advice]:
        steps, fixed = list(self._steps(rule, plan)), self._fixed(rule)
        others = [self._step(rule, plan, step, plan.start, follows=False) for step in plan.others]
        if rule.advice is Answer.LOWER_THEN_FIXED:
            return [*(advice for advice in steps[:1] if advice.action in (Kind.LOWER, Kind.SHUT)), fixed]
        if plan.for_later:
            spares_catch = all(advice.action is not Kind.JETTISON for advice in steps)
            return (
                [fixed] if plan.end is State.DANGER else [*steps, *others, fixed] if spares_catch else [fixed, *steps]
            )
        shelter = list(self._shelter(rule, plan))
        if plan.end is State.DANGER:
            words = Phrase("Nothing aboard restores her. Close hatches, slow down, call for help.")
            at_once = list(itertools.takewhile(lambda advice: advice.action in AT_ONCE, steps))
            return [
                *at_once,
                Advice(rule.key, words, "nothing", state_after=State.DANGER),
                *steps[len(at_once) :],
                *shelter,
            ]
        if plan.end is plan.start:
            words = Phrase("Take no more aboard: nothing here brings her back to green.")
            return [*steps, Advice(rule.key, words, "stop_loading", state_after=State.CAUTION), *shelter]
        return [*steps, *others, *shelter]

    def _steps(self, rule: Rule, plan: Plan) -> Iterator[Advice]:
        before = plan.start
        for number, step in enumerate(plan.steps):
            yield self._step(rule, plan, step, before, follows=number > 0)
            before = step.state

    def _step(self, rule: Rule, plan: Plan, step: Step, before: State, follows: bool) -> Advice:
        state = None if plan.for_later else self._at_best(step.state)
        if state is None:
            effect = Phrase("it helps") if step.state is State.DANGER else Phrase("she then passes")
        elif state is State.SAFE:
            effect = Phrase("back to green")
        elif state is State.CAUTION:
            effect = Phrase("back to amber") if before is State.DANGER else Phrase("better, but still amber")
        else:
            effect = Phrase("better, but still red")
        deed = (
            Phrase("{deed}, keeping her level", deed=self._deed(step)) if step.action.is_balanced else self._deed(step)
        )
        text = Phrase("{deed}: {effect}", deed=deed, effect=effect)
        if step.action.resort is Resort.FLOOD_WATER:
            text = Phrase("{advice}. Do not stop: she is worse until it is dry", advice=text)
        after = step.action.leaves(step.mass_t)
        return Advice(rule.key, text, step.action.kind, step.mass_t or None, state, follows, after, self._entry(step))

    def _deed(self, step: Step) -> Phrase:
        action = step.action
        if action.kind is Kind.SHUT:
            return Phrase("Shut {names}", names=self._few(dict(action.switches)))
        sources, targets = ([self.amounts[space.feed] for space in end] for end in (action.sources, action.targets))
        source, target = (_together([amount.feed.name for amount in end]) for end in (sources, targets))
        first = (sources or targets)[0]
        rounded = Figure(step.mass_t, "t", 1 if step.mass_t >= 1 else 2)
        mass = in_boxes(step.mass_t, self.box_t, round_up=True) if first.feed.is_catch else rounded
        catch = [amount for amount in self.amounts.values() if amount.feed.is_catch]
        the_deck, the_hold = (
            len(end) == 1 and end == [amount for amount in catch if amount.feed.load_kind == kind]
            for end, kind in ((sources, "deck"), (targets, "hold"))
        )
        match action.kind:
            case Kind.LOWER if all(self.vessel.loads[each.feed.id].is_warp for each in sources):
                return Phrase("Ease the throttle, and slacken {source}", source=source)
            case Kind.LOWER if sources[1:] and any(each.origin is Origin.ASSUMED for each in sources):
                return Phrase("Lower any load on {source} together, and enter 0", source=source)
            case Kind.LOWER if first.origin is Origin.ASSUMED:
                return Phrase("Lower any load on {source}, and enter 0", source=source)
            case Kind.LOWER if sources[1:]:
                return Phrase("Lower {source} together, {mass}", mass=mass, source=source)
            case Kind.LOWER:
                return Phrase("Lower the {mass} on {source}", mass=mass, source=source)
            case Kind.DRAIN:
                return Phrase("Clear the freeing ports, to shed {mass} of water", mass=mass)
            case Kind.STOW if the_deck and the_hold:
                return Phrase("Stow {mass} from deck in the hold", mass=mass)
            case Kind.STOW | Kind.SHIFT if not first.feed.is_tank:
                return Phrase("Move {mass} from {source} to {target}", mass=mass, source=source, target=target)
            case Kind.PRESS_UP if action.switches:
                return Phrase("Fill {target} until it overflows", target=target)
            case Kind.PRESS_UP:
                return Phrase("Press up {target} with {mass}", target=target, mass=mass)
            case Kind.SHOOT:
                return self._shooting(first, step.mass_t)
            case Kind.CLEAR_ICE:
                return Phrase("Slow down, and knock off the ice, all {mass}", mass=mass)
            case Kind.EMPTY | Kind.PUMP if not first.feed.is_tank:
                return Phrase("Pump out {source}, all {mass}", source=source, mass=mass)
            case Kind.EMPTY:
                return Phrase("Empty {source} overboard, all {mass}", source=source, mass=mass)
            case Kind.JETTISON if action.resort is Resort.GEAR:
                return Phrase("Shoot {mass} of {source}, or put it over the side", mass=mass, source=source)
            case Kind.JETTISON if the_deck:
                return Phrase("Put {mass} from deck over the side", mass=mass)
            case Kind.JETTISON:
                return Phrase("Put {mass} from {source} over the side", mass=mass, source=source)
        return Phrase("Pump {mass} from {source} to {target}", mass=mass, source=source, target=target)

    def _shooting(self, stack: Amount, mass_t: float) -> Phrase:
        load = self.vessel.loads[stack.feed.id]
        gear = counted(load.unit or "", math.ceil(mass_t / load.unit_t - 1e-3))
        if any(other.unit and other is not load for other in self.vessel.loads.values()):
            return Phrase("Shoot {gear} back from {source}", gear=gear, source=stack.feed.name)
        return Phrase("Shoot {gear} back", gear=gear)

    def _setting(self, after: Mapping[str, float]) -> Entry | None:
        """Of the first that no sensor reads. The advice then comes again for the rest."""
        by_hand = (feed for feed in after if self.amounts[feed].origin is not Origin.SENSOR)
        return next((Enter(do="set", feed=feed, amount=after[feed]) for feed in by_hand), None)

    def _entry(self, step: Step) -> Entry | None:
        if step.action.kind in (Kind.PUMP, Kind.CLEAR_ICE):
            return self._setting(step.action.leaves(step.mass_t))
        if assumed := [each.feed for each in step.action.shares if self.amounts[each.feed].origin is Origin.ASSUMED]:
            return Enter(do="set", feed=assumed[0], amount=0.0)
        shares = {space.feed: share for space, share in step.action.shares.items() if share}
        sea: list[tuple[str | None, float]] = [(None, 1.0)]
        sources, targets = (
            [(key, abs(share)) for key, share in shares.items() if share * sign > 0] for sign in (-1, 1)
        )
        moves = tuple(
            Move(source=source, target=target, mass_t=step.mass_t * out * into)
            for (source, out), (target, into) in itertools.product(sources or sea, targets or sea)
            if any(key and self.amounts[key].origin is Origin.ENTRY for key in (source, target))
        )
        return Moves(moves=moves) if moves else self._setting(dict(step.action.switches))

    def _shelter(self, rule: Rule, plan: Plan) -> Iterator[Advice]:
        if plan.shelter:
            shelter, state = plan.shelter[0], self._at_best(plan.shelter[1])
            if shelter.distance_nm is None:
                deed = Phrase("Run for sheltered water")
            else:
                distance = Figure(shelter.distance_nm, "", int(shelter.distance_nm < 10))
                deed = Phrase(
                    "Run for {ground}, {distance} miles off", ground=ground_name(shelter.ground.name), distance=distance
                )
            effect = Phrase("green there") if state is State.SAFE else Phrase("amber there")
            yield Advice(rule.key, Phrase("{deed}: {effect}", deed=deed, effect=effect), "shelter", state_after=state)

    def _at_best(self, state: State) -> State:
        return max(state, self.best_state, key=lambda state: state.gravity)


def _beyond(given: list[Advice], planned: list[Advice]) -> list[Advice]:
    """What a plan adds to the advice for a flood. It knows nothing of the pumps where only a switch tells of water."""
    if not any(advice.action == _FLOODING for advice in given):
        return planned
    covered = {feed for advice in given for feed in advice.amounts_after}
    return [each for each in planned if each.action in (None, "shelter") or each.amounts_after.keys() - covered]


def _is_of_ice(advice: Advice) -> bool:
    return advice.action is Kind.CLEAR_ICE or advice.text is _ICE_GROWS


def _together(names: list[Translatable]) -> Translatable:
    return Phrase("{first} and {second}", first=listed(names[:-1]), second=names[-1]) if names[1:] else listed(names)
