"""Every calm-water criterion for one loading on one ground."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from onboard.criteria import galician, mishaps, water_on_deck, weather
from onboard.criteria.check import CAUTION_MARGIN, FREEBOARD_SCALE_M, AmberCheck, Check, State
from onboard.criteria.form import Form
from onboard.criteria.galician import Galician
from onboard.criteria.lifting import LEAST_LIFT_SHARE, lifting_checks
from onboard.criteria.righting import GM_CHECK, GZ_CHECK, PEAK_CHECK, heel_of_peak_deg
from onboard.criteria.rule_sets import RULE_SETS, Case, RuleChecks
from onboard.criteria.snag import Snag, snag
from onboard.criteria.wolfson import Wolfson
from onboard.grounds.ground import Ground
from onboard.hydrostatics.calm import Flotation, Side, flooding_also_at
from onboard.hydrostatics.equilibrium import Mass
from onboard.json_types.assessment import RuleSetKey
from onboard.vessel.model import Loading, Vessel, are_mirrored
from onboard.vessel.windage import Exposure, exposure
from onboard.words.phrases import Figure, Phrase, mark

# Yes-or-no checks, scaled so that they rank below any figure that merely fails.
_CAPSIZED = Check("capsizes", mark("She capsizes"), 0.0, 1.0, None, scale=1e-6)
_SUNK = Check("sinks", mark("She does not float"), 0.0, 1.0, None, scale=1e-7)
_OVERFULL_FROM = 1.01  # times what a space is meant for: less is rounding


@dataclass(frozen=True, eq=False)
class Stability:
    """Her figures towards one side. In an assessment, her limits and `binding` are the worse of both sides."""

    calm: Flotation
    side: Side
    form: Form
    windage: Exposure
    list_deg: float | None  # None, like the freeboard, when she capsizes
    freeboard_m: float | None
    galician: Galician
    rule_sets: dict[RuleSetKey, RuleChecks]
    lifting: list[Check]  # empty with nothing hanging
    wolfson: Wolfson
    binding: list[Check]

    @cached_property
    def tightest(self) -> Check:
        return min(self.binding, key=lambda check: check.margin)

    @property
    def state(self) -> State:
        return State.of_margin(self.tightest.margin)


@dataclass(frozen=True, eq=False)
class Mishap:
    """What could happen next to a hanging load."""

    kind: mishaps.Kind
    load: str
    after: "Assessment"

    @property
    def check(self) -> AmberCheck:
        name, margin = self.after.vessel.loads[self.load].name, self.after.margin
        if self.kind == "let_go":
            label = mark("Margin if a load lets go")
            fails = Phrase("She fails if the load on {name} lets go.", name=name)
        else:
            label = mark("Margin if a block swings out")
            fails = Phrase("She fails if {name} swings out.", name=name)
        spare = Phrase("{label}: {margin}.", label=Phrase(label), margin=Figure(100 * margin, "%"))
        value = 100 * max(margin, -10.0)
        return AmberCheck(self.kind, label, value, 0.0, "%", scale=100.0, words=fails if margin < 0 else spare)


@dataclass(frozen=True, eq=False)
class Assessment:
    vessel: Vessel
    loading: Loading
    ground: Ground
    wind_m_s: float
    mass: Mass
    stability: Stability | None  # None where she has no floating position
    mishap: Mishap | None = None  # the worst, if any would leave her worse off

    @cached_property
    def snag(self) -> Snag | None:
        """A figure to show. It is no part of her margin, as she is not always towing."""
        towing = self.vessel.spec.towing
        return snag(self.vessel, towing, self.stability.calm) if towing and self.stability else None

    @property
    def tightest(self) -> Check:
        """The binding check with the least to spare."""
        return self.stability.tightest if self.stability else _SUNK

    @property
    def lifts(self) -> bool:
        return _lifts(self.vessel, self.loading, self.mass)

    @property
    def margin(self) -> float:
        return self.tightest.margin

    @property
    def state(self) -> State:
        return State.of_margin(self.margin)

    @property
    def least_gm_m(self) -> float | None:
        """The strictest of the rules that bind her."""
        in_wind_m = [self.stability.galician.gm_min_m] if self.stability else []
        return max(filter(None, in_wind_m + self._limits(GM_CHECK)), default=None)

    @property
    def least_gz_m(self) -> float | None:
        return max(self._limits(GZ_CHECK), default=None)

    def _limits(self, check_key: str) -> list[float]:
        binding = [self.stability.rule_sets[key] for key in self.vessel.spec.rules] if self.stability else []
        return [check.limit for rule_set in binding for check in rule_set.required if check.key == check_key]

    def passes_at(self, cmo: float) -> bool:
        """The Galician criterion at that CMO, and all else that binds her."""
        if (stability := self.stability) is None:
            return False
        others = [check for check in stability.binding if check.key != "sc"]
        if stability.lifting and stability.galician.cmo < 1 <= cmo:  # a lift needs more reserve outside
            others += lifting_checks(stability.calm, stability.rule_sets["fao"].checks, sheltered=False)
        return stability.galician.passes_at(cmo) and _all_pass(others)


def assess(vessel: Vessel, loading: Loading, ground: Ground, wind_m_s: float = 0.0) -> Assessment:
    mass = vessel.weigh(loading)
    now = _as_she_is(vessel, loading, mass, ground, wind_m_s, _lifts(vessel, loading, mass))
    if now.stability is None:
        return now

    def after(change: mishaps.Change) -> Mishap:
        lifts = change.kind == "swing" or _lifts(vessel, change.loading, change.mass)
        found = _as_she_is(vessel, change.loading, change.mass, ground, wind_m_s, lifts)
        return Mishap(change.kind, change.load, found)

    changes = mishaps.changes(vessel, loading, mass, _is_symmetric(vessel, loading))
    worst = min(map(after, changes), key=lambda mishap: mishap.after.margin, default=None)
    if not (more := [*([worst.check] if worst else []), *_overfull(vessel, loading), *_in_doubt(vessel)]):
        return now
    return replace(now, stability=replace(now.stability, binding=[*now.stability.binding, *more]), mishap=worst)


def _is_symmetric(vessel: Vessel, loading: Loading) -> bool:
    return vessel.symmetric and are_mirrored(vessel.open_doors_m(loading))


def _overfull(vessel: Vessel, loading: Loading) -> list[Check]:
    """Nobody knows where the rest lies, or what holds it there."""
    checks: list[Check] = []
    for key, mass_t in loading.loads_t.items():
        if ((load := vessel.loads[key]).is_catch or load.unit) and mass_t > _OVERFULL_FROM * load.max_t:
            mass, most = Figure(mass_t, "t", 1), Figure(load.max_t, "t", 1)
            words = Phrase("{name} has {mass}, and is meant for {most}.", name=load.name, mass=mass, most=most)
            label = mark("Load in a space")
            checks.append(AmberCheck("overfull", label, mass_t, load.max_t, "t", at_most=True, words=words))
    return checks


def _in_doubt(vessel: Vessel) -> list[Check]:
    """Only just amber, so that any danger of her loading is named before it."""
    words = Phrase("Her papers are in doubt. Ask the installer to check them.")
    label, count = mark("Doubts in her papers"), float(len(vessel.doubts))
    return [AmberCheck("papers", label, count, 0.0, at_most=True, scale=1e4, words=words)] if count else []


def _as_she_is(
    vessel: Vessel, loading: Loading, mass: Mass, ground: Ground, wind_m_s: float, lifts: bool
) -> Assessment:
    if (floating := vessel.floats(mass)) is None:
        return Assessment(vessel, loading, ground, wind_m_s, mass, None)
    doors_m = vessel.open_doors_m(loading)
    calm = flooding_also_at(floating, vessel.hull, np.array(doors_m)) if doors_m else floating
    form, windage = Form.of(vessel.spec, vessel.hull.upright, calm), exposure(vessel.side_view(loading), calm.draught_m)
    lifts = lifts or loading.unrecorded.hangs

    def towards(toward: int) -> Stability:
        return _towards(vessel, calm, calm.sides[toward], form, windage, ground.cmo, wind_m_s, lifts)

    stability = towards(calm.low_side)
    if not _is_symmetric(vessel, loading):
        stability = _with_worse_limits(*sorted((stability, towards(-calm.low_side)), key=_merit))
    elif mass.tcg_m:
        stability = _with_high_side(stability)
    return Assessment(vessel, loading, ground, wind_m_s, mass, stability)


def _with_high_side(low: Stability) -> Stability:
    """Of a symmetric boat. Her GZ is greater there at every heel, so all that can be worse is that it peaks sooner."""
    high = low.calm.sides[-low.side.toward]
    peak_deg = heel_of_peak_deg(high.curve, high.intact_to_deg)

    def worse(checks: list[Check]) -> list[Check]:
        return [
            replace(check, value=peak_deg) if check.key == PEAK_CHECK and peak_deg < check.value else check
            for check in checks
        ]

    def shown(rule: RuleChecks) -> RuleChecks:
        fails_only_there = _all_pass(rule.required) and not _all_pass(worse(rule.required))
        return RuleChecks(worse(rule.checks), worse(rule.required)) if fails_only_there else rule

    return replace(low, rule_sets={key: shown(rule) for key, rule in low.rule_sets.items()}, binding=worse(low.binding))


def _with_worse_limits(shown: Stability, other: Stability) -> Stability:
    """She rolls both ways. A rule that she fails only to her other side is shown for that side."""
    fails_there = {key: each for key, each in other.rule_sets.items() if not _all_pass(each.required)}
    return replace(
        shown,
        galician=replace(shown.galician, other_side_sc=other.galician.sc),
        rule_sets={
            key: fails_there[key] if key in fails_there and _all_pass(each.required) else each
            for key, each in shown.rule_sets.items()
        },
        lifting=other.lifting if _all_pass(shown.lifting) and not _all_pass(other.lifting) else shown.lifting,
        wolfson=min(shown.wolfson, other.wolfson, key=lambda wolfson: wolfson.limiting_hs_m),
        binding=_worse_of_each(shown.binding, other.binding),
    )


def _worse_of_each(shown: list[Check], other: list[Check]) -> list[Check]:
    """With those that bind her only to the other side."""
    twins = {(check.key, check.limit): check for check in other}
    pairs = [(check, twins.get((check.key, check.limit), check)) for check in shown]
    known = {(check.key, check.limit) for check in shown}
    worse = [twin if twin is not check and twin.margin < check.margin else check for check, twin in pairs]
    return worse + [check for name, check in twins.items() if name not in known]


def _all_pass(checks: list[Check]) -> bool:
    return all(check.passes for check in checks)


def _lifts(vessel: Vessel, loading: Loading, mass: Mass) -> bool:
    return vessel.hanging_t(loading) >= LEAST_LIFT_SHARE * mass.displacement_t


def _within_tables(calm: Flotation) -> list[Check]:
    """Beyond her book's tables she is never safe, and well beyond them she is in danger."""
    margin = 0.99 * CAUTION_MARGIN * (1 - calm.beyond_tables)
    beyond = Check("tables", mark("She is beyond the tables of her stability book"), margin, 0.0, None, scale=1.0)
    return [beyond] if calm.beyond_tables else []


def _merit(stability: Stability) -> tuple[float, ...]:
    """The side she lists, or the worse one. She rolls both ways, so a list decides only between safe sides."""
    criterion, side = stability.galician, stability.side
    if stability.state is State.SAFE:
        high_side = stability.calm.lists and side.toward != stability.calm.low_side
        return 0, high_side, criterion.sc, side.intact_to_deg
    return -stability.state.gravity, criterion.passes_at(criterion.cmo), criterion.e70_m_rad, criterion.sc


def _towards(
    vessel: Vessel, calm: Flotation, side: Side, form: Form, windage: Exposure, cmo: float, wind_m_s: float, lifts: bool
) -> Stability:
    spec, mass, end_deg = vessel.spec, calm.mass, side.intact_to_deg
    rule_pa = weather.fishing_pressure_pa(windage)
    gust_pa = weather.GUST_FACTOR * max(rule_pa, weather.wind_pressure_pa(wind_m_s))
    residuals = [side.curve.less(weather.wind_lever_m(gust_pa, windage, form))]
    with_water = None
    if spec.deck_well:
        flooded = water_on_deck.residuals(spec.deck_well.box_m, side, mass, vessel.hull.midships_m)
        residuals.append(flooded.above_the_sea)
        with_water = flooded.all_water
    freeboard_amidships_m = spec.depth_m - calm.draught_m
    criterion = Galician(
        lpp_m=spec.lpp_m,
        beam_m=spec.beam_m,
        gm_m=calm.gm_m,
        gm_min_m=galician.wind_gm_min_m(spec.lpp_m, spec.beam_m, freeboard_amidships_m, mass.displacement_t, windage),
        e70_m_rad=galician.e70_m_rad(side.curve, end_deg),
        cwh_m=min(galician.critical_wave_m(curve, end_deg, mass.displacement_t, spec.beam_m) for curve in residuals),
        ground_cmo=cmo,
    )
    case = Case(spec, side, form, calm.gm_m, weather.wind_lever_m(rule_pa, windage, form), with_water)
    rule_sets = {key: rule_set.apply(case) for key, rule_set in RULE_SETS.items()}
    list_deg, freeboard_m = calm.rest or (None, None)
    if freeboard_m is None:
        upright = _CAPSIZED
    else:
        upright = Check("freeboard", mark("Freeboard"), freeboard_m, 0.0, "m", scale=FREEBOARD_SCALE_M)
    lifting = lifting_checks(calm, rule_sets["fao"].checks, sheltered=criterion.cmo < 1) if lifts else []
    return Stability(
        calm=calm,
        side=side,
        form=form,
        windage=windage,
        list_deg=list_deg,
        freeboard_m=freeboard_m,
        galician=criterion,
        rule_sets=rule_sets,
        lifting=lifting,
        wolfson=Wolfson(vessel.hull.length_overall_m, criterion.cwh_m),
        binding=[
            *criterion.checks,
            *(check for key in spec.rules for check in rule_sets[key].required),
            upright,
            *lifting,
            *_within_tables(calm),
        ],
    )
