"""From a vessel file to a vessel."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from onboard.files.documents import read_toml
from onboard.files.errors import InputError
from onboard.hydrostatics.hull import Hull
from onboard.vessel import plausibility
from onboard.vessel.geometry.reader import Dimensions, read_geometry
from onboard.vessel.hull_cache import cached_tables, user_cache_dir
from onboard.vessel.model import Vessel
from onboard.vessel.schema import LoadSpec, TankSpec, VesselFile
from onboard.vessel.spaces import Load, Soundings, Stowage, Tank
from onboard.vessel.windage import assumed_profile
from onboard.words.phrases import Words


def read_vessel(path: Path, cache_dir: Path | None = None) -> Vessel:
    spec = read_toml(path, VesselFile)
    folder = path.parent
    sections = read_geometry(path, spec.hull, Dimensions(spec.lpp_m, spec.beam_m, spec.depth_m)).sections
    vessel = Vessel(
        spec=spec,
        hull=Hull(sections, spec.lpp_m, partial(cached_tables, cache_dir or user_cache_dir())),
        tanks={key: _tank(key, tank, folder) for key, tank in spec.tanks.items()},
        loads={key: _load(key, load, folder) for key, load in spec.loads.items()},
        profile=_profile(path, spec),
        openings_m=np.reshape([opening.position_m for opening in spec.openings], (-1, 3)),
        estimates=dict(_estimates(spec)),
    )
    if problems := list(plausibility.of_vessel(vessel)):
        raise InputError(path, *problems)
    return vessel


def _space(spec: TankSpec | LoadSpec, folder: Path) -> Soundings:
    return Soundings.of_box(spec.box_m) if spec.box_m else Soundings.read(folder / str(spec.table))


def _tank(key: str, spec: TankSpec, folder: Path) -> Tank:
    by_density = "fuel" if spec.density_t_m3 < 0.95 else "water" if spec.density_t_m3 <= 1.01 else "ballast"
    use, space = spec.use or by_density, _space(spec, folder)
    return Tank(spec.name or key, space, spec.density_t_m3, spec.rate_percent_h, use, spec.pumped)


def _load(key: str, spec: LoadSpec, folder: Path) -> Load:
    place = spec.position_m or Stowage(_space(spec, folder), float(spec.density_t_m3 or 0), spec.bulk)
    return Load(spec.name or key, spec.kind, spec.max_t, place, spec.rate_t_h, spec.use)


def _profile(path: Path, spec: VesselFile) -> Polygon:
    if spec.windage is None:
        return assumed_profile(spec.lpp_m, spec.depth_m)
    profile = Polygon(spec.windage.profile_m)
    if not profile.is_valid:
        reason = shapely.is_valid_reason(profile)
        raise InputError(path, f"windage.profile_m: not one outline ({reason}). List the corners in order round her.")
    return profile


def _estimates(spec: VesselFile) -> Iterator[tuple[str, Words]]:
    if spec.windage is None:
        yield "windage", Words("No side view given: assumed a 1 m bulwark and a wheelhouse over a third of her length.")
    if not spec.openings:
        yield "openings", Words("No openings given: assumed watertight at every heel.")
    if spec.deck_well is None:
        yield "deck_well", Words("No deck well given: assumed that her deck holds no water.")
    if spec.roll.bilge is None:
        yield "bilge", Words("No bilge shape given: assumed round.")
    if spec.roll.bilge_keels is None:
        yield "bilge_keels", Words("No bilge keels given: assumed none.")
    if spec.roll.factor is None:
        yield "roll_period", Words("No roll factor given: the period is that of the 2008 IS Code formula.")
