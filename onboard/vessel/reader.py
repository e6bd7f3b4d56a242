"""From a vessel file to a vessel."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar, cast

import numpy as np

from onboard.files.documents import read_toml, suggestion
from onboard.files.errors import InputError
from onboard.vessel import plausibility
from onboard.vessel.cross_checks.tanks import of_tank
from onboard.vessel.doubts import unsettled
from onboard.vessel.hull_cache import user_cache_dir
from onboard.vessel.hulls import read_hull
from onboard.vessel.lightship import ImpossibleTestError, lightships, moved_centre, roll_factor, untold_tanks
from onboard.vessel.model import Vessel, flotation
from onboard.vessel.outlines import assumed_profile, profile_of
from onboard.vessel.schema import BilgeSpec, LoadSpec, SpaceSpec, TankSpec, VesselFile
from onboard.vessel.sounding_reader import read_soundings
from onboard.vessel.spaces import Bilge, Load, Soundings, Stowage, Tank
from onboard.vessel.windage import Profile
from onboard.words.phrases import Figure, Phrase, Translatable, listed

T = TypeVar("T")


def read_vessel(path: Path, cache_dir: Path | None = None) -> Vessel:
    return build_vessel(path, read_toml(path, VesselFile), cache_dir)


def build_vessel(path: Path, spec: VesselFile, cache_dir: Path | None = None) -> Vessel:
    errors: list[InputError] = []
    as_given = spec
    if any(test.roll_period_s for test in spec.tests):  # so that she is given the period that was timed
        spec = spec.model_copy(update={"roll": spec.roll.model_copy(update={"factor": roll_factor(spec)})})

    def attempt(read: Callable[..., T], *arguments: object) -> T:
        """Goes on past a bad part, so that all are reported at once."""
        try:
            return read(*arguments)
        except InputError as error:
            errors.append(error)
            return cast(T, None)

    described = attempt(read_hull, path, spec, cache_dir or user_cache_dir())
    tanks = {key: attempt(_tank, key, tank, path.parent, spec) for key, tank in spec.tanks.items()}
    loads = {key: attempt(_load, key, load, path.parent, spec) for key, load in spec.loads.items()}
    bilges = {key: attempt(_bilge, key, bilge, path.parent, spec) for key, bilge in spec.bilges.items()}
    for key in spec.valves:
        attempt(_check_valve, path, key, spec)
    profile = attempt(_profile, path, spec)
    if len({str(error) for error in errors}) > 1:
        lines = (
            f"{error.source}: {problem}".removeprefix(f"{path}: ") for error in errors for problem in error.problems
        )
        raise InputError(path, *dict.fromkeys(lines))
    if errors:
        raise errors[0]
    estimates = dict(_estimates(as_given, {key for key, tank in tanks.items() if tank.space.is_guessed}))
    spaces = [tank.space for tank in tanks.values()] + [bilge.space for bilge in bilges.values()]
    spaces += [load.place.space for load in loads.values() if isinstance(load.place, Stowage)]
    openings_m = np.reshape([opening.position_m for opening in spec.openings], (-1, 3))
    floats = partial(flotation, described.hull, described.book, openings_m, spec.depth_m)
    try:
        tests = tuple(lightships(spec, floats, tanks, loads))
    except ImpossibleTestError as error:
        raise InputError(path, str(error)) from None
    vessel = Vessel(
        spec=spec,
        hull=described.hull,
        book=described.book,
        lightship=spec.lightship.weight if spec.lightship and not tests else tests[-1].lightship,
        tests=tests,
        tanks=tanks,
        loads=loads,
        bilges=bilges,
        profile=profile,
        openings_m=openings_m,
        estimates=described.estimates | estimates,
        understood=(*described.understood, *(note for space in spaces for note in space.understood)),
    )
    if problems := list(plausibility.of_vessel(vessel)):
        raise InputError(path, *problems)
    found = [doubt for key, tank in tanks.items() for doubt in of_tank(path, spec, key, tank.space, described.shape)]
    doubts = described.doubts + unsettled([*found, *untold_tanks(spec), *moved_centre(spec, tests)], spec.settled)
    if doubts:
        note = Phrase("CHECK: {doubts}", doubts=" ".join(doubt.text for doubt in doubts))
        vessel = replace(vessel, doubts=doubts, estimates={"check": note, **vessel.estimates})
    return vessel


def _space(key: str, spec: SpaceSpec | LoadSpec, folder: Path, vessel: VesselFile) -> Soundings:
    return Soundings.of_box(spec.box_m) if spec.box_m and not spec.table else read_soundings(folder, key, spec, vessel)


def _tank(key: str, spec: TankSpec, folder: Path, vessel: VesselFile) -> Tank:
    by_density = "fuel" if spec.density_t_m3 < 0.95 else "water" if spec.density_t_m3 <= 1.01 else "ballast"
    use, space = spec.use or by_density, _space(f"tanks.{key}", spec, folder, vessel)
    return Tank(spec.name or key, space, spec.density_t_m3, spec.rate_percent_h, use, spec.pumped)


def _load(key: str, spec: LoadSpec, folder: Path, vessel: VesselFile) -> Load:
    name = spec.name or key
    if spec.position_m:
        kind, use = ("hanging", "warp") if spec.kind == "warp" else (spec.kind, spec.use)
        return Load(name, kind, spec.max_t, spec.position_m, spec.rate_t_h, use, reach_m=tuple(spec.reach_m))
    space = _space(f"loads.{key}", spec, folder, vessel)
    place = Stowage(space, spec.density_t_m3 or spec.max_t / space.capacity_m3, spec.bulk)
    loose = Stowage(space, spec.loose_density_t_m3, bulk=True) if spec.loose_density_t_m3 else None
    use = "gear" if spec.unit else spec.use
    return Load(name, spec.kind, spec.max_t, place, spec.rate_t_h, use, loose, spec.unit, spec.unit_t or 1.0)


def _bilge(key: str, spec: BilgeSpec, folder: Path, vessel: VesselFile) -> Bilge:
    return Bilge(spec.name or key, _space(f"bilges.{key}", spec, folder, vessel), spec.permeability)


def _check_valve(path: Path, key: str, spec: VesselFile) -> None:
    for name in spec.valves[key].tanks:
        if name not in spec.tanks:
            raise InputError(
                path, f"valves.{key}.tanks: there is no tank {name!r}. {suggestion(name, list(spec.tanks))}"
            )


def _profile(path: Path, spec: VesselFile) -> Profile:
    if spec.windage is None:
        return assumed_profile(spec.lpp_m, spec.depth_m)
    try:
        return profile_of(spec.windage.profile_m)
    except ValueError as reason:
        fix = "List the corners in order round her."
        raise InputError(path, f"windage.profile_m: not one outline ({reason}). {fix}") from None


def _estimates(spec: VesselFile, unplaced: set[str]) -> Iterator[tuple[str, Phrase]]:
    if spec.tests and max(reversed(spec.tests), key=lambda test: test.date).roll_period_s:
        factor = Figure(roll_factor(spec))
        yield (
            "lightship",
            Phrase("Her lightship comes from a roll test, with a roll factor of {factor}.", factor=factor),
        )
    groups = spec.tanks, spec.loads, spec.bilges, spec.doors
    guessed: list[Translatable] = [
        each.name or key
        for group in groups
        for key, each in group.items()
        if each.estimated or (group is spec.tanks and key in unplaced)
    ]
    guessed += [Phrase("her openings")] * any(opening.estimated for opening in spec.openings)
    guessed += [Phrase("her deck well")] * bool(spec.deck_well and spec.deck_well.estimated)
    if guessed:
        yield "spaces", Phrase("Not yet measured, so placed by guess: {names}.", names=listed(guessed))
    if spec.windage is None:
        yield (
            "windage",
            Phrase("No side view given: assumed a 1 m bulwark and a wheelhouse over a third of her length."),
        )
    if not (spec.openings or spec.hull.flooding_angles):
        yield "openings", Phrase("No openings given: assumed watertight at every heel.")
    if spec.deck_well is None:
        yield "deck_well", Phrase("No deck well given: assumed that her deck holds no water.")
    if spec.towing and spec.towing.bollard_pull_t is None:
        by_power = Phrase("No bollard pull given: estimated from her power.")
        yield (
            "bollard_pull",
            by_power if spec.towing.power_kw else Phrase("No bollard pull given: estimated from her size."),
        )
    if spec.roll.bilge is None:
        yield "bilge", Phrase("No bilge shape given: assumed round.")
    if spec.roll.bilge_keels is None:
        yield "bilge_keels", Phrase("No bilge keels given: assumed none.")
    if spec.roll.factor is None and not any(test.roll_period_s for test in spec.tests):
        yield "roll_period", Phrase("No roll factor given: the period is that of the 2008 IS Code formula.")
