"""Explains the heel, trim and GM that her loading does not, by the fewest credible causes."""

import math
from dataclasses import dataclass, replace

from onboard.criteria.assessment import Assessment, assess
from onboard.unrecorded.causes import Cause, Kind, causes_of
from onboard.unrecorded.response import Response, response_of
from onboard.vessel.model import Loading, Unrecorded
from onboard.vessel.spaces import Stowage
from onboard.vessel.weight import Weight

_LEAST_ARM = 0.02  # of her length: a weight nearer than this to where she trims about does not show in her trim
_SURE_AT = 1.6  # times the doubt. Between the two a trim counts in part, so that her colour does not leap
_SAME_DEG = 0.02
_WEDGE_OUT = 0.4  # of her beam: where water lies against her bulwark
_FILLS = 1.0, 0.5, 0.2
_GEAR = (Kind.PULL, Kind.BLOCK)


@dataclass(frozen=True)
class Evidence:
    """What she shows beyond her loading, after wind, turning, running trim and the sensor's mounting."""

    heel_deg: float = 0.0  # to starboard; 0 if it is within doubt
    grown_deg: float = 0.0  # of that heel, what has come since she first lay steady
    lolls: bool = False  # she has fallen from one side to the other, and has not been upright since
    trim_deg: float = 0.0  # bow up
    trim_doubt_deg: float = math.inf
    least_trim_doubt_deg: float = math.inf  # beyond this, catch that was entered may be heavier than was said
    towed_deg: float = 0.0  # of that trim, what came as gear comes: at once, while she towed, and then stood
    gm_lowered_m: float = 0.0  # by her roll
    most_gm_lost_m: float = math.inf  # her roll rules out a cause that would cost more
    may_have_gear_out: bool = True  # she is not steaming
    blocks_count: bool = True
    block_is_said: bool = False  # by the skipper
    weighed: frozenset[str] = frozenset()  # the loads that have a sensor
    wet: frozenset[str] = frozenset()  # the bilges that have water of no known depth
    trim_between_deg: tuple[float, float] = -math.inf, math.inf  # what that water could be adding, and not be seen

    def is_like(self, other: "Evidence") -> bool:
        """Whether it would be explained in much the same way."""
        angles = "trim_deg", "trim_doubt_deg", "least_trim_doubt_deg", "towed_deg"
        as_other = {name: getattr(other, name) for name in angles}
        is_near = all(math.isclose(getattr(self, name), as_other[name], abs_tol=_SAME_DEG) for name in angles)
        return is_near and replace(self, **as_other) == other


@dataclass(frozen=True)
class Share:
    """One cause's part in an explanation."""

    cause: Cause
    weight: Weight


@dataclass(frozen=True)
class Explanation:
    shares: tuple[Share, ...] = ()
    gm_lowered_m: float = 0.0  # what her roll shows beyond them. It counts as weight aloft

    def aboard(self, loading: Loading) -> Loading:
        if not (self.shares or self.gm_lowered_m):
            return loading
        kinds = [share.cause.kind for share in self.shares]
        unrecorded = Unrecorded(
            tuple(share.weight for share in self.shares),
            is_gear=bool(kinds) and all(kind in _GEAR for kind in kinds),
            hangs=Kind.BLOCK in kinds,
        )
        return replace(loading, unrecorded=unrecorded, gm_lowered_m=self.gm_lowered_m)


@dataclass(frozen=True)
class Finding:
    evidence: Evidence = Evidence()
    explanations: tuple[Explanation, ...] = (Explanation(),)  # the worst first
    trim_left_deg: float = 0.0  # what no gear accounts for; 0 if that is within doubt

    @property
    def worst(self) -> Explanation:
        return self.explanations[0]

    @property
    def let_go(self) -> Explanation:
        """With only what her roll shows. A pull that holds her up against a list must never count in her favour."""
        return Explanation(gm_lowered_m=self.evidence.gm_lowered_m)

    @property
    def is_empty(self) -> bool:
        return self.worst == Explanation()


def explain(entered: Assessment, evidence: Evidence) -> Finding:
    """One cause if one accounts for both her heel and her trim; or else one for each. She must be afloat."""
    assert entered.stability
    fitter, gm_m = _Fitter(entered, response_of(entered.stability), evidence), entered.stability.calm.gm_m
    judged: dict[tuple[Share, ...], tuple[float, float, Explanation]] = {}

    def judge(shares: tuple[Share, ...]) -> tuple[float, float, Explanation]:
        """Her margin with them, the GM that they cost, and the explanation with what her roll shows beyond that."""
        if shares not in judged:
            found = _with(entered, Explanation(shares))
            lost_m = gm_m - found.stability.calm.gm_m if found.stability else math.inf
            explanation = Explanation(shares, round(max(evidence.gm_lowered_m - max(lost_m, 0.0), 0.0), 2))
            found = _with(entered, explanation) if explanation.gm_lowered_m else found
            judged[shares] = found.margin, lost_m, explanation
        return judged[shares]

    by_gear = [fitter.towed(shares) for shares in fitter.by_heel()]
    chosen = [shares for shares, left_deg in by_gear if abs(left_deg) <= evidence.trim_doubt_deg]
    # The gear that takes most of her trim sets how much is left. The worst gear goes with each cause of that.
    left_deg = min((left_deg for _, left_deg in by_gear), key=abs)
    gear = min(chosen or (shares for shares, _ in by_gear), key=lambda shares: judge(shares)[0])
    by_trim = fitter.entered_light(left_deg)
    if not chosen:
        sure = min(max((abs(left_deg) / evidence.trim_doubt_deg - 1) / (_SURE_AT - 1), 0.05), 1.0)
        by_trim += fitter.by_trim(sure * left_deg)
    elif not by_trim:
        left_deg = 0.0
    chosen = [*chosen, *((*gear, share) for share in by_trim)] or [gear]
    heeling = tuple(share for share in gear if share.cause is not causes_of(entered.vessel).stern)
    chosen += [(*heeling, *water) for water in fitter.in_wet_bilges()]
    found = sorted(map(judge, chosen), key=lambda each: each[0])
    least_lost_m = min(lost_m for _, lost_m, _ in found)
    credible = tuple(each for _, lost_m, each in found if lost_m <= max(evidence.most_gm_lost_m, least_lost_m))
    return Finding(evidence, credible, left_deg)


def margin_at_best(entered: Assessment, finding: Finding) -> float:
    """If only the growth of her heel is real, and it comes from no block unless the skipper has said so."""
    evidence = finding.evidence
    kinder = replace(evidence, heel_deg=evidence.grown_deg, blocks_count=evidence.block_is_said)
    return min(_with(entered, each).margin for each in (explain(entered, kinder).worst, finding.let_go))


def other_causes(entered: Assessment, finding: Finding, assessed: Loading) -> tuple[Loading, ...]:
    """Her loading under each cause but the one that she is assessed with, and under none, for advice to be tried on."""
    if finding.is_empty or entered.stability is None:
        return ()
    others = [*finding.explanations, Explanation()]
    if lowered_m := finding.worst.gm_lowered_m:
        causes, response = causes_of(entered.vessel), response_of(entered.stability)
        lost_t_m = lowered_m * response.displacement_t
        aloft = causes.aloft.weight(1.0, response.pivot_m)
        aloft = replace(aloft, mass_t=lost_t_m / max(aloft.vcg_m - response.kg_m, 0.5))
        water = causes.hold_water.weight(0.05 * response.displacement_t, response.pivot_m)
        water = replace(water, free_surface_t_m=lost_t_m + water.mass_t * max(response.kg_m - water.vcg_m, 0))
        others += [
            Explanation((*finding.worst.shares, Share(cause, weight)))
            for cause, weight in ((causes.aloft, aloft), (causes.hold_water, water))
        ]
    return tuple(loading for each in others if (loading := each.aboard(entered.loading)) != assessed)


def _with(entered: Assessment, explanation: Explanation) -> Assessment:
    loading = explanation.aboard(entered.loading)
    return entered if loading is entered.loading else assess(entered.vessel, loading, entered.ground, entered.wind_m_s)


class _Fitter:
    """Gives each cause the mass that the evidence asks of it, and drops those that cannot be so heavy."""

    def __init__(self, entered: Assessment, response: Response, evidence: Evidence) -> None:
        self._entered, self._response, self._evidence = entered, response, evidence
        self._causes = causes_of(entered.vessel)
        self._open = [
            cause
            for cause in self._causes.listed
            if cause.load not in evidence.weighed and (evidence.blocks_count or cause.kind is not Kind.BLOCK)
        ]

    def by_heel(self) -> list[tuple[Share, ...]]:
        """Each lies where, within its reach, it accounts for most of her trim."""
        heel_deg, response, found = self._evidence.heel_deg, self._response, []
        for cause in (cause for cause in self._open if cause.side * heel_deg > 0):
            trial = cause.weight(0.02 * response.displacement_t, 0.0, self._aboard_t(cause))
            mass_t = response.mass_to_heel_t(heel_deg, trial.tcg_m, trial.vcg_m)
            if cause.kind is Kind.PULL or mass_t <= self._room_t(cause):
                found.append((cause, mass_t))
        if heel_deg and self._evidence.lolls:
            spec = self._entered.vessel.spec
            out_m = math.copysign(_WEDGE_OUT * spec.beam_m, heel_deg)
            found.append((self._causes.deck_water, response.mass_to_heel_t(heel_deg, out_m, spec.depth_m)))
        return [(self._placed(cause, mass_t),) for cause, mass_t in found] or [()]

    def towed(self, shares: tuple[Share, ...]) -> tuple[tuple[Share, ...], float]:
        """With the pull at her stern that her tow may have added; and the trim that is then left."""
        evidence, stern = self._evidence, self._causes.stern
        taken_deg = sum(self._response.trim_by_deg(each.weight.mass_t, each.weight.lcg_m) for each in shares)
        left_deg = evidence.trim_deg - taken_deg
        towed_deg = min(evidence.towed_deg - max(taken_deg, 0.0), left_deg)
        if left_deg <= evidence.trim_doubt_deg or towed_deg <= 0:
            return shares, left_deg
        mass_t = towed_deg / max(self._response.trim_by_deg(1.0, stern.x_m[0]), 1e-3)
        return (*shares, self._share(stern, mass_t, stern.x_m[0])), left_deg - towed_deg

    def by_trim(self, trim_deg: float) -> list[Share]:
        """Each lies at the end of its reach, so it is the least that would do. Water can always be enough."""
        response, side, found = self._response, math.copysign(1, trim_deg), []
        for cause in (cause for cause in self._open if not cause.side):
            x_m = cause.x_m[0] if trim_deg > 0 else cause.x_m[1]
            if side * (response.pivot_m - x_m) > _LEAST_ARM * self._entered.vessel.spec.lpp_m:
                found.append((trim_deg / response.trim_by_deg(1.0, x_m), cause, x_m))
        if not found:
            return []
        least = min(found, key=lambda each: (each[1].kind is not Kind.WATER, each[0]))
        fitting = [each for each in found if each[0] <= self._room_t(each[1]) or each is least]
        return [self._share(cause, mass_t, x_m) for mass_t, cause, x_m in fitting]

    def entered_light(self, trim_deg: float) -> list[Share]:
        """Up to twice the catch that was entered on a deck. That is common, so it needs less trim than water does."""
        least_deg, found = self._evidence.least_trim_doubt_deg, []
        sure_deg = (least_deg + self._evidence.trim_doubt_deg) / 2
        if abs(trim_deg) <= least_deg:
            return []
        sure = 1.0 if abs(trim_deg) >= sure_deg else (abs(trim_deg) - least_deg) / (sure_deg - least_deg)
        for cause in (cause for cause in self._open if cause.load and not cause.side and self._aboard_t(cause)):
            load, deg_t = self._entered.vessel.loads[cause.load or ""], self._response.trim_by_deg(1.0, cause.x_m[0])
            if load.is_catch and load.kind == "deck" and deg_t * trim_deg > 0:
                mass_t = min(sure * trim_deg / deg_t, self._aboard_t(cause))
                found.append(self._share(cause, mass_t, cause.x_m[0]))
        return found

    def in_wet_bilges(self) -> list[tuple[Share, ...]]:
        """The most that her trim allows, and less: a thin layer may be worse than a deep one, which ballasts her."""
        causes = [self._causes.bilges[key] for key in sorted(self._evidence.wet)]
        degs_t = [self._response.trim_by_deg(1.0, cause.x_m[0]) for cause in causes]
        full_deg = [deg_t * self._room_t(cause) for cause, deg_t in zip(causes, degs_t, strict=True)]
        low_deg, high_deg = self._evidence.trim_between_deg
        # Water at one end hides water at the other.
        low_deg -= sum(each for each in full_deg if each > 0)
        high_deg -= sum(each for each in full_deg if each < 0)
        most_t = [
            min(self._room_t(cause), (high_deg if deg_t > 0 else low_deg) / deg_t if deg_t else math.inf)
            for cause, deg_t in zip(causes, degs_t, strict=True)
        ]
        filled = [(cause, mass_t) for cause, mass_t in zip(causes, most_t, strict=True) if mass_t > 0]
        return [tuple(self._share(c, share * t, c.x_m[0]) for c, t in filled) for share in _FILLS if filled]

    def _placed(self, cause: Cause, mass_t: float) -> Share:
        x_m = self._response.pivot_m - self._evidence.trim_deg * self._response.trimming_t_m_deg / max(mass_t, 1e-3)
        return self._share(cause, mass_t, min(max(x_m, cause.x_m[0]), cause.x_m[1]))

    def _share(self, cause: Cause, mass_t: float, x_m: float) -> Share:
        weight = cause.weight(round(max(mass_t, 0.001), 3), round(x_m, 2), self._aboard_t(cause))
        if cause.bilge:  # advice knows it by that name
            weight = replace(weight, name=self._entered.vessel.bilges[cause.bilge].name)
        return Share(cause, weight)

    def _aboard_t(self, cause: Cause) -> float:
        if cause.bilge:
            return self._entered.vessel.bilges[cause.bilge].mass_t(self._entered.loading.bilges_m.get(cause.bilge, 0.0))
        return self._entered.loading.loads_t.get(cause.load or "", 0.0)

    def _room_t(self, cause: Cause) -> float:
        if cause.kind is Kind.WATER and isinstance(cause.place, Stowage):
            return cause.place.space.capacity_m3 * cause.place.density_t_m3 - self._aboard_t(cause)
        return cause.most_t - self._aboard_t(cause)
