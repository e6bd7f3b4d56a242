"""What her crew can really do with the weights aboard."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto

from onboard.advice.situation import Amounts, Situation
from onboard.criteria.lifting import LEAST_LIFT_SHARE
from onboard.vessel.model import ICE, Loading
from onboard.vessel.spaces import JUST_SLACK_PERCENT, PRESSED_PERCENT, Tank

LOLL_GM_M = 0.15  # with less, her heel may be a loll: weight moved to the high side throws her over to it
_ACROSS_M = 0.002  # a smaller shift of G is no shift across
_SEA_WATER_T_M3 = (1.01, 1.035)
_TRIED_OF_A_KIND = 2
_ON_THE_WAY = (0.001, 0.25, 0.5, 0.75, 0.999)


class Kind(StrEnum):
    """Quickest and cheapest first."""

    LOWER = "lower"
    SHUT = "shut"
    DRAIN = "drain"
    PUMP = "pump"
    CLEAR_ICE = "clear_ice"  # not quick, but it grows while other work is done
    STOW = "stow"
    SHIFT = "shift"
    PRESS_UP = "press_up"
    TRANSFER = "transfer"
    EMPTY = "empty"
    SHOOT = "shoot"
    JETTISON = "jettison"


class Resort(Enum):
    """What an action costs. Each is turned to only when those before it are not enough."""

    WORK = auto()
    FLOOD_WATER = auto()  # pumped out although she is more tender before the end
    GEAR = auto()
    CATCH = auto()


AT_ONCE = (Kind.LOWER, Kind.SHUT, Kind.DRAIN)  # they take moments, and cost nothing
_TANK_WORK = (Kind.PRESS_UP, Kind.TRANSFER, Kind.EMPTY)


@dataclass(frozen=True)
class Space:
    feed: str
    amount: float
    t_a_unit: float  # a tank's unit is the percent, and a bilge's the metre
    full: float
    y_m: float
    stays: float = 0.0  # of the amount, to keep her level

    @property
    def mass_t(self) -> float:
        return (self.amount - self.stays) * self.t_a_unit

    @property
    def room_t(self) -> float:
        return max(self.full - self.amount, 0.0) * self.t_a_unit


Spaces = tuple[Space, ...]


@dataclass(frozen=True)
class Action:
    """Moves weight evenly out of some spaces and into others. No space at all is the sea."""

    kind: Kind
    sources: Spaces
    targets: Spaces
    most_t: float
    resort: Resort = Resort.WORK
    switches: tuple[tuple[str, float], ...] = ()  # by feed, as they stand once it is all done
    unit_t: float | None = None  # of what goes only by the whole string or net

    @classmethod
    def to_the_end(cls, kind: Kind, sources: Spaces, targets: Spaces, resort: Resort = Resort.WORK) -> "Action":
        ends_t = [[space.mass_t for space in sources], [space.room_t for space in targets]]
        return cls(kind, sources, targets, min(sum(end_t) for end_t in ends_t if end_t), resort)

    @property
    def all_or_nothing(self) -> bool:
        return self.kind in (*AT_ONCE, *_TANK_WORK, Kind.PUMP, Kind.CLEAR_ICE)

    @property
    def is_balanced(self) -> bool:
        """Whether it leaves part of the heavier side's weight where it is."""
        return any(space.stays for space in self.sources)

    @property
    def shares(self) -> dict[Space, float]:
        """Of each tonne moved: negative out, positive in."""
        held_t, room_t = sum(space.mass_t for space in self.sources), sum(space.room_t for space in self.targets)
        out = {space: -space.mass_t / held_t for space in self.sources}
        return out | {space: space.room_t / room_t if room_t else 0.0 for space in self.targets}

    def part_t(self, share: float) -> float:
        if self.unit_t is None:
            return share * self.most_t
        return min(math.ceil(share * self.most_t / self.unit_t - 1e-6) * self.unit_t, self.most_t)

    def leaves(self, mass_t: float) -> dict[str, float]:
        moved = {
            space.feed: round(max(space.amount + share * mass_t / space.t_a_unit, 0.0), 6)
            for space, share in self.shares.items()
        }
        return moved | dict(self.switches if mass_t >= self.most_t else ())

    def stages_t(self, mass_t: float) -> list[float]:
        """Where to look on the way. A tank is at its worst just short of pressed, or just short of empty."""
        if self.kind is Kind.LOWER:  # it is off her the moment that it floats
            return []
        stages_t = {share * mass_t for share in _ON_THE_WAY}
        for space, share in self.shares.items():
            if share and space.feed.startswith("tanks."):
                stages_t.add((JUST_SLACK_PERCENT - space.amount) * space.t_a_unit / share)
        if self.resort is Resort.FLOOD_WATER:  # it is at its worst wherever it stops covering the floor
            stages_t.update(tenth / 10 * mass_t for tenth in range(1, 10))
        return sorted(stage_t for stage_t in stages_t if 0 < stage_t < mass_t)


def open_actions(situation: Situation, amounts: Amounts, gm_m: float, resort: Resort) -> list[Action]:
    """Those of one resort, once `amounts` are aboard: by kind, and of each kind the most promising few."""
    vessel, loading = situation.now.vessel, situation.now.loading.changed(amounts)
    before, knows_her_list = vessel.weigh(loading), situation.knows_her_list
    least_t, heeling_t_m = LEAST_LIFT_SHARE * before.displacement_t, before.tcg_m * before.displacement_t
    # Weight set against a lift, or against a heel that nobody can account for, throws her over when that lets go.
    may_level = gm_m >= LOLL_GM_M and vessel.hanging_t(loading) < least_t

    def crosses_blindly(action: Action) -> bool:
        across_t_m = action.most_t * sum(share * space.y_m for space, share in action.shares.items())
        if abs(across_t_m) <= _ACROSS_M * before.displacement_t:
            return False
        if knows_her_list:
            return action.kind in (Kind.SHIFT, *_TANK_WORK) and not may_level
        return action.kind is not Kind.LOWER  # a lift must be able to come down, if that is no worse under any cause

    actions = itertools.chain(
        _lowering(situation, loading, least_t),
        _shutting(situation, loading),
        _with_loads(situation, loading, heeling_t_m, least_t),
        _with_tanks(situation, loading, heeling_t_m),
        _with_water_and_ice(situation, loading),
    )
    promising: dict[Kind, list[tuple[float, Action]]] = {kind: [] for kind in Kind}
    for action in actions:
        if action.resort is resort and (action.most_t >= least_t or action.switches) and not crosses_blindly(action):
            after = vessel.weigh(loading.changed(action.leaves(action.most_t)))
            lost_lever_m = 0.5 * after.fluid_kg_m + 0.87 * abs(after.tcg_m)  # at 30°
            promising[action.kind].append((lost_lever_m, action))
    ranked = (sorted(found, key=lambda pair: pair[0])[:_TRIED_OF_A_KIND] for found in promising.values())
    return [action for found in ranked for _, action in found]


def _load_space(situation: Situation, loading: Loading, key: str) -> Space:
    load = situation.now.vessel.loads[key]
    return Space(f"loads.{key}", loading.loads_t[key], 1.0, load.max_t, load.contents(load.max_t).centre_m[1])


def _lowering(situation: Situation, loading: Loading, least_t: float) -> Iterator[Action]:
    """A block whose sensor is lost may carry all that balances another. So that other never comes down without it."""
    loads = situation.now.vessel.loads
    blocks = [_load_space(situation, loading, key) for key, load in loads.items() if load.kind == "hanging"]

    def with_what_may_balance(group: Spaces) -> Spaces:
        def is_opposite(block: Space) -> bool:
            return any(block.y_m * space.y_m < 0 for space in group)

        return tuple(
            each for each in blocks if each in group or (each.feed in situation.doubtful and is_opposite(each))
        )

    groups = map(with_what_may_balance, _each_and_all([block for block in blocks if block.mass_t >= least_t]))
    return (Action.to_the_end(Kind.LOWER, group, ()) for group in dict.fromkeys(groups))


def _shutting(situation: Situation, loading: Loading) -> Iterator[Action]:
    """All her doors at once, since one alone gains nothing while she floods as soon at another. Likewise her valves."""
    for group in ("doors", "valves"):
        feeds = [feed for feed, switch in situation.now.vessel.switches.items() if switch.group == group]
        if shut := tuple((feed, 0.0) for feed in feeds if loading.is_on(feed)):
            yield Action(Kind.SHUT, (), (), 0.0, switches=shut)


def _with_water_and_ice(situation: Situation, loading: Loading) -> Iterator[Action]:
    vessel = situation.now.vessel
    for key, bilge in vessel.bilges.items():
        level_m = loading.bilges_m.get(key, 0.0)
        if (water := bilge.contents(level_m)).mass_t and (feed := f"bilges.{key}") not in situation.doubtful:
            space = Space(feed, level_m, water.mass_t / level_m, bilge.depth_m, water.centre_m[1])
            yield from _pumping_out(Kind.PUMP, (space,), situation.has_unknown_weight)
    if allowance := loading.ice_allowance:
        ice = Space(ICE, allowance, vessel.ice(loading).mass_t / allowance, allowance, 0.0)
        yield Action.to_the_end(Kind.CLEAR_ICE, (ice,), ())


def _pumping_out(kind: Kind, group: Spaces, has_unknown_weight: bool) -> Iterator[Action]:
    yield Action.to_the_end(kind, group, ())
    if not has_unknown_weight:
        yield Action.to_the_end(kind, group, (), Resort.FLOOD_WATER)


def _with_loads(situation: Situation, loading: Loading, heeling_t_m: float, least_t: float) -> Iterator[Action]:
    spaces: dict[tuple[str, str], list[Space]] = {}
    for key, load in situation.now.vessel.loads.items():
        space = _load_space(situation, loading, key)
        if load.kind != "hanging" and space.feed not in situation.doubtful:
            spaces.setdefault((load.use, load.kind), []).append(space)
            if load.unit:
                yield Action(Kind.SHOOT, (space,), (), space.mass_t, unit_t=load.unit_t)
    for (use, kind), alike in spaces.items():
        filled = [space for space in alike if space.mass_t >= least_t]
        sources = _each_and_all(filled)
        if use != "water" and not situation.knows_her_list:
            sources += _balanced(filled)
        for group in sources[-1:] if (use, kind) == ("water", "deck") else sources:
            yield from _overboard(use, kind, group, situation.has_unknown_weight)
        if use != "water":
            yield from (_levelling(*pair, heeling_t_m) for pair in itertools.permutations(alike, 2))
            holds = [space for space in spaces.get((use, "hold"), []) if kind == "deck" and space.room_t >= least_t]
            yield from (
                Action.to_the_end(Kind.STOW, *pair) for pair in itertools.product(sources, _each_and_all(holds))
            )


def _overboard(use: str, kind: str, group: Spaces, has_unknown_weight: bool) -> Iterator[Action]:
    match use, kind:
        case "water", "deck":
            yield Action.to_the_end(Kind.DRAIN, group, ())
        case "water", _:
            yield from _pumping_out(Kind.EMPTY, group, has_unknown_weight)
        case "gear", "deck":
            yield Action.to_the_end(Kind.JETTISON, group, (), Resort.GEAR)
        # Catch in a hold may be the low weight that holds her up, and the hold must be opened to get at it.
        case "catch", _ if kind == "deck" or not has_unknown_weight:
            yield Action.to_the_end(Kind.JETTISON, group, (), Resort.CATCH)


def _balanced(spaces: list[Space]) -> list[Spaces]:
    """As much of them all as can go without turning her: the heavier side keeps what it has in excess."""
    moments_t_m = {side: sum(space.mass_t * max(side * space.y_m, 0.0) for space in spaces) for side in (1, -1)}
    light, heavy = sorted(moments_t_m, key=moments_t_m.__getitem__)
    if not 0 < moments_t_m[light] < moments_t_m[heavy]:
        return []
    stays = 1 - moments_t_m[light] / moments_t_m[heavy]
    return [tuple(replace(space, stays=stays * space.amount) if heavy * space.y_m > 0 else space for space in spaces)]


def _each_and_all(spaces: list[Space]) -> list[Spaces]:
    """Clearing one of two pounds or booms lists her, where clearing both together does not."""
    return [(space,) for space in spaces] + [tuple(spaces)] * (len(spaces) > 1)


def _with_tanks(situation: Situation, loading: Loading, heeling_t_m: float) -> Iterator[Action]:
    tanks: list[tuple[Tank, Space]] = []
    for key, tank in situation.now.vessel.tanks.items():
        is_known = tank.use != "other" or _holds_sea_water(tank)
        if tank.pumped and is_known and (feed := f"tanks.{key}") not in situation.doubtful:
            y_m = tank.contents(100).centre_m[1]
            tanks.append((tank, Space(feed, loading.tanks_percent[key], tank.capacity_t / 100, 100.0, y_m)))
    groups: list[tuple[Tank, Spaces]] = [(tank, (space,)) for tank, space in tanks]
    for (tank, source), (twin, target) in itertools.permutations(tanks, 2):
        if (tank.use, tank.density_t_m3) == (twin.use, twin.density_t_m3):
            if tank.use not in ("other", "well"):  # no pipe need join two wells
                yield Action.to_the_end(Kind.TRANSFER, (source,), (target,))
                yield _levelling(source, target, heeling_t_m)
            if source.y_m > 0 and abs(source.y_m + target.y_m) < 0.1 * source.y_m:  # a pair of wing tanks
                groups.append((tank, (source, target)))
    for tank, group in groups:
        # With a weight that nobody entered, she may be carrying water already.
        may_fill = tank.use in ("ballast", "other", "well") and not situation.has_unknown_weight
        overflows = [space.feed.replace("tanks.", "overflows.", 1) for space in group]
        overflows = [feed for feed in overflows if feed in situation.now.vessel.switches]
        unproved = tuple((feed, 1.0) for feed in overflows if not loading.is_on(feed))
        if may_fill and (unproved or all(space.amount < PRESSED_PERCENT for space in group)):
            yield replace(Action.to_the_end(Kind.PRESS_UP, (), group), switches=unproved)
        if tank.use != "fuel":
            yield Action.to_the_end(Kind.EMPTY, group, ())


def _holds_sea_water(tank: Tank) -> bool:
    """Such as a live well. Anything else that is filed as `other` may be oil."""
    return _SEA_WATER_T_M3[0] < tank.density_t_m3 <= _SEA_WATER_T_M3[1]


def _levelling(source: Space, target: Space, heeling_t_m: float) -> Action:
    """No more than brings her upright."""
    upright_t = heeling_t_m / (source.y_m - target.y_m) if source.y_m != target.y_m else 0.0
    return Action(Kind.SHIFT, (source,), (target,), min(upright_t, source.mass_t, target.room_t))
