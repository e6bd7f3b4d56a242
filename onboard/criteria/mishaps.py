"""What could happen next to a boat with loads hanging: one lets go, or its block swings out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from onboard.criteria.lifting import LEAST_LIFT_SHARE
from onboard.hydrostatics.calm import LEVEL_M
from onboard.hydrostatics.equilibrium import Mass
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.weight import Weight

Kind = Literal["let_go", "swing"]
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Change:
    kind: Kind
    load: str
    loading: Loading  # after it
    mass: Mass


def changes(vessel: Vessel, loading: Loading, mass: Mass, is_symmetric: bool) -> list[Change]:
    """Each costs an assessment, so one is left out if she is now, or after another, at least as badly off."""

    def is_no_worse(first: Mass, second: Mass) -> bool:
        aside_m = abs(first.tcg_m) - abs(second.tcg_m) if is_symmetric else abs(first.tcg_m - second.tcg_m)
        return (
            aside_m < LEVEL_M
            and first.kg_m <= second.kg_m + _ROUNDING
            and first.displacement_t <= second.displacement_t + _ROUNDING
        )

    kept: list[Change] = []
    for change in _every(vessel, loading, LEAST_LIFT_SHARE * mass.displacement_t):
        if not any(is_no_worse(change.mass, other) for other in (mass, *(each.mass for each in kept))):
            kept = [each for each in kept if not is_no_worse(each.mass, change.mass)] + [change]
    return kept


def _every(vessel: Vessel, loading: Loading, least_t: float) -> Iterator[Change]:
    for key, mass_t in loading.loads_t.items():
        if (load := vessel.loads[key]).kind != "hanging" or mass_t < least_t:
            continue
        gone = loading.changed({f"loads.{key}": 0.0})
        yield Change("let_go", key, gone, vessel.weigh(gone))
        for x_m, y_m, z_m in load.reach_m:
            weight = Weight(name=load.name, mass_t=mass_t, lcg_m=x_m, tcg_m=y_m, vcg_m=z_m)
            swung = replace(gone, weights=(*gone.weights, weight))
            yield Change("swing", key, swung, vessel.weigh(swung))
