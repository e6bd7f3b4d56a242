"""Catches figures that are each valid but cannot belong to one boat: slipped units, a half hull, a wrong axis."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from onboard.physics import SEA_T_M3
from onboard.vessel.model import Vessel
from onboard.vessel.spaces import Stowage
from onboard.vessel.weight import Weight

_AXES = "Use metres, with x forward from the aft perpendicular, y from the centreline and z up from the baseline."


def of_vessel(vessel: Vessel) -> Iterator[str]:
    spec = vessel.spec
    buoyancy_t = vessel.hull.volume_m3 * SEA_T_M3
    if not 0.005 * buoyancy_t < vessel.lightship.mass_t < buoyancy_t:
        yield (
            f"lightship.mass_t: {vessel.lightship.mass_t:g} t cannot be right for a hull that displaces "
            f"{buoyancy_t:.1f} t when wholly under. Give it in tonnes."
        )
    low_m = np.array([-0.5 * spec.lpp_m, -3 * spec.beam_m, -0.6 * spec.depth_m])
    high_m = np.array([1.5 * spec.lpp_m, 3 * spec.beam_m, 12 * spec.depth_m])
    for place, points_m in _places(vessel):
        if not ((low_m <= points_m) & (high_m >= points_m)).all():
            yield f"{place}: lies far outside the boat. {_AXES}"
    if vessel.lightship.vcg_m < vessel.hull.upright.bottom_m + 0.1 * spec.depth_m:
        yield (
            f"lightship.vcg_m: {vessel.lightship.vcg_m:g} is at her keel or under it. Measure it up from the baseline."
        )
    (aft_m, forward_m), (bottom_m, top_m) = (
        (min(each), max(each)) for each in zip(*vessel.profile.outline_m, strict=True)
    )
    if forward_m - aft_m < 0.8 * spec.lpp_m or not bottom_m < 0.95 * spec.depth_m <= top_m:
        yield "windage.profile_m: leaves out part of her hull. Give the whole side view, with z up from the baseline."
    for key, load in vessel.loads.items():
        if load.max_t > 3 * buoyancy_t:
            yield f"loads.{key}.max_t: {load.max_t:g} t would sink her several times over. Give it in tonnes."
    for key, tank in vessel.tanks.items():
        if tank.space.capacity_m3 > vessel.hull.volume_m3:
            yield f"tanks.{key}: {tank.space.capacity_m3:g} m³ is more than the whole hull. Give volumes in m³."
    for key, bilge in vessel.bilges.items():
        if bilge.space.capacity_m3 > 2 * vessel.hull.volume_m3:  # a box round a space is larger than the space
            yield f"bilges.{key}: {bilge.space.capacity_m3:g} m³ is more than the whole hull. Give volumes in m³."
    if towing := spec.towing:
        if (towing.bollard_pull_t or 0.0) > buoyancy_t:
            yield f"towing.bollard_pull_t: {towing.bollard_pull_t:g} t is more than any such boat pulls. Give tonnes."
        if towing.point_m[2] < spec.depth_m / 2:
            yield "towing.point_m: it is under water. Measure its height up from the baseline."
        if towing.shaft_m is not None and not -0.6 * spec.depth_m < towing.shaft_m < spec.depth_m:
            yield "towing.shaft_m: her propeller cannot be there. Measure its height up from the baseline."


def of_weights(vessel: Vessel, weights: Iterable[Weight]) -> Iterator[str]:
    """Only a height that flatters her is refused. A weight anywhere else is a bad condition, and that is a result."""
    for number, weight in enumerate(weights, 1):
        if weight.vcg_m < vessel.hull.upright.bottom_m - 0.5 * vessel.spec.depth_m:
            yield f"weights[{number}].vcg_m: {weight.vcg_m:g} is far under her keel. Measure it up from the baseline."


def _places(vessel: Vessel) -> Iterator[tuple[str, ArrayLike]]:
    spec = vessel.spec
    yield "lightship", (vessel.lightship.lcg_m, vessel.lightship.tcg_m, vessel.lightship.vcg_m)
    yield "windage.profile_m", [(x_m, 0.0, z_m) for x_m, z_m in vessel.profile.outline_m]
    if spec.deck_well:
        yield "deck_well.box_m", np.transpose(spec.deck_well.box_m)
    for group, places in (("openings", spec.openings), ("manned_places", spec.manned_places)):
        for number, place in enumerate(places, 1):
            yield f"{group}[{number}].position_m", place.position_m
    for key, tank in vessel.tanks.items():
        yield f"tanks.{key}", tank.space.centre_m.T
    for key, load in vessel.loads.items():
        yield f"loads.{key}", load.place.space.centre_m.T if isinstance(load.place, Stowage) else load.place
        for point_m in load.reach_m:
            yield f"loads.{key}.reach_m", point_m
    for key, bilge in vessel.bilges.items():
        yield f"bilges.{key}", bilge.space.centre_m.T
    for key, door in spec.doors.items():
        yield f"doors.{key}.position_m", door.position_m
    if spec.towing:
        yield "towing.point_m", spec.towing.point_m
