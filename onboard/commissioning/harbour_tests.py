"""Adds an inclining or roll test to a vessel file, and tells how her lightship has grown."""

import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from onboard.commissioning.first_files import GUESSED_CREW
from onboard.commissioning.toml import as_toml
from onboard.files.documents import toml_text, validated
from onboard.files.errors import InputError
from onboard.files.replacing import replace_file
from onboard.vessel.condition import read_condition
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.reader import build_vessel
from onboard.vessel.schema import VesselFile

# Past these, SOLAS asks a passenger ship for a new inclining. They serve here as a guide.
_GROWN_SHARE, _MOVED_SHARE = 0.02, 0.01


def aboard(vessel: Vessel, path: Path, tell: Callable[[str], object]) -> dict[str, dict[str, float] | None]:
    """A test's keys for what a condition file holds.

    What is measured goes in as totals, so that no later change rewrites an old test. A space that is still a guess
    goes in by name, so that measuring it does.
    """
    condition, spec = read_condition(path, vessel), vessel.spec
    loading = condition.loading
    tanks = {key: percent for key, percent in loading.tanks_percent.items() if percent and spec.tanks[key].estimated}
    loads = {key: mass_t for key, mass_t in loading.loads_t.items() if mass_t and spec.loads[key].estimated}
    for key in tanks.keys() - condition.in_percent:
        raise InputError(path, f"tanks.{key}: its size is still a guess. Measure it first, or give its percent.")
    weights = tuple(weight for weight in loading.weights if weight.name != GUESSED_CREW)
    if len(weights) < len(loading.weights):
        tell(f"{GUESSED_CREW!r} is a guess, so it was not taken off her. Give those who were aboard another name.")
    named = [*(f"tanks.{key}" for key in tanks), *(f"loads.{key}" for key in loads)]
    measured = replace(loading, weights=weights).changed(dict.fromkeys(named, 0.0))
    return {"aboard": _totals(vessel, measured), "tanks_percent": tanks or None, "loads_t": loads or None}


def _totals(vessel: Vessel, loading: Loading) -> dict[str, float]:
    nothing = replace(vessel.lightship, mass_t=1e-9, free_surface_t_m=0.0)
    mass = replace(vessel, lightship=nothing).weigh(loading)
    totals = mass.displacement_t, mass.lcg_m, mass.tcg_m, mass.kg_m, mass.free_surface_m * mass.displacement_t
    keys = "mass_t", "lcg_m", "tcg_m", "vcg_m", "free_surface_t_m"
    return {key: round(value, 3) + 0.0 for key, value in zip(keys, totals, strict=True)}


def add_test(path: Path, test: Mapping[str, Any], save: bool) -> Vessel:
    """The file is only added to, and only once the boat that it then describes has been built."""
    lines = [f"{key} = {as_toml(value)}" for key, value in test.items() if value is not None]
    text = "\n".join([toml_text(path).rstrip("\n"), "", "[[tests]]", *lines, ""])
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise InputError(
            path, "tests is written as one list, which cannot be added to. Write each as [[tests]]."
        ) from None
    vessel = build_vessel(path, validated(path, document, VesselFile))
    if save:
        try:
            replace_file(path, text.encode())
        except OSError as error:
            raise InputError(path, f"cannot be written ({error.strerror}). Add these lines yourself.", *lines) from None
    return vessel


def growth(vessel: Vessel) -> Iterator[str]:
    if not vessel.tests:
        return
    first = vessel.spec.lightship or vessel.tests[0].lightship
    if vessel.spec.lightship:
        yield f"{'As stated':21}{first.mass_t:8.2f} t{'':20}KG {first.vcg_m:.3f} m"
    for found in vessel.tests:
        light = found.lightship
        grown = f"({light.mass_t - first.mass_t:+z.2f} t, {light.mass_t / first.mass_t - 1:+z.1%})"
        risen = f"KG {light.vcg_m:.3f} m ({light.vcg_m - first.vcg_m:+z.3f} m)"
        yield f"{found.day} {found.kind:10}{light.mass_t:8.2f} t {grown:19}{risen}, from GM {found.gm_m:.3f} m"
        if found.measured.vcg_m < light.vcg_m:
            yield f"That roll test put G at {found.measured.vcg_m:.3f} m. Only an inclining test may lower it."
    light = vessel.lightship
    if (
        abs(light.mass_t / first.mass_t - 1) > _GROWN_SHARE
        or abs(light.lcg_m - first.lcg_m) > _MOVED_SHARE * vessel.spec.lpp_m
    ):
        yield "Her weight has changed by over 2 %, or its centre by over 1 % of her length. Tell her naval architect."
