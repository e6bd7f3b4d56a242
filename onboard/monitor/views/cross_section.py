"""The boat as seen from astern, for the screen to draw."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from onboard.criteria.assessment import Assessment
from onboard.hydrostatics.bonjean import HEEL_DEG
from onboard.hydrostatics.hull import PORT, STARBOARD
from onboard.json_types.snapshot import CrossSection, PartJson
from onboard.vessel.spaces import Soundings, Stowage

_HEAP_M2_T = 1 / (0.62 * 4)  # where only a load's centre is known: boxed fish, spread over 4 m of her length
_CAPSIZED_DEG = 90.0


def picture(assessment: Assessment, measured_deg: float | None) -> CrossSection:
    vessel, stability = assessment.vessel, assessment.stability
    outline_m, well = vessel.hull.midship_outline_m, vessel.spec.deck_well
    heel_deg, water_m = measured_deg or 0.0, float(outline_m[:, 1].max()) + 1
    heel_deg = round(heel_deg)
    if stability:
        if measured_deg is None:
            heel_deg = (
                stability.side.toward * _CAPSIZED_DEG if stability.list_deg is None else round(stability.list_deg)
            )
        side = stability.calm.sides[STARBOARD if heel_deg >= 0 else PORT]
        water_m = float(np.interp(abs(heel_deg), HEEL_DEG, side.equilibria.height_m))
    hooks = [(load.contents(0).centre_m, key) for key, load in vessel.loads.items() if load.kind == "hanging"]
    return {
        "heel_deg": heel_deg,
        "water_m": round(water_m, 2),
        "outline_m": outline_m.round(2).tolist(),
        "rail_m": well.box_m[2][1] if well else None,
        "contents": list(_all_contents(assessment)),
        "hooks": [
            {"at_m": list(centre_m[1:]), "mass_t": round(assessment.loading.loads_t.get(key, 0.0), 1)}
            for centre_m, key in hooks
        ],
    }


@lru_cache(maxsize=1)  # most snapshots have the same assessment as the last
def _all_contents(assessment: Assessment) -> tuple[PartJson, ...]:
    return tuple(_contents(assessment))


def _contents(assessment: Assessment) -> Iterator[PartJson]:
    vessel, loading = assessment.vessel, assessment.loading
    for key, tank in vessel.tanks.items():
        if (percent := loading.tanks_percent.get(key, 0.0)) >= 1:
            yield {"kind": "liquid", "box_m": _filled_m(tank.space, tank.space.capacity_m3 * percent / 100)}
    for key, bilge in vessel.bilges.items():
        if mass_t := bilge.mass_t(loading.bilges_m.get(key, 0.0)):
            yield {"kind": "liquid", "box_m": _filled_m(bilge.space, mass_t / bilge.stowage.density_t_m3)}
    for key, load in vessel.loads.items():
        if load.kind == "hanging" or (mass_t := loading.loads_t.get(key, 0.0)) < 0.01 * load.max_t:
            continue
        if isinstance(load.place, Stowage):
            box_m = _filled_m(load.place.space, mass_t / load.place.density_t_m3)
        else:
            (_, y_m, z_m), half_m = load.place, math.sqrt(mass_t * _HEAP_M2_T / 3) / 2
            box_m = [round(edge_m, 2) for edge_m in (y_m - 3 * half_m, y_m + 3 * half_m, z_m - half_m, z_m + half_m)]
        yield {"kind": "liquid" if load.use == "water" else load.kind, "box_m": box_m}


def _filled_m(space: Soundings, volume_m3: float) -> list[float]:
    """As if it were a box."""
    (_, y_m, z_m), level_m = space.centre_at(volume_m3), space.at(volume_m3, space.level_m) - float(space.level_m[0])
    plan_m2 = space.capacity_m3 / max(float(np.ptp(space.level_m)), 1e-3)
    half_m = math.sqrt(3 * float(space.inertia_m4.max()) / plan_m2)
    return [round(edge_m, 2) for edge_m in (y_m - half_m, y_m + half_m, z_m - level_m / 2, z_m + level_m / 2)]
