"""Reads any of a boat's files, and says what was understood of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np

from onboard.commissioning.columns import not_understood, of_table
from onboard.commissioning.comparison import compare
from onboard.commissioning.harbour_tests import growth
from onboard.criteria.assessment import assess
from onboard.criteria.snag import bollard_pull_t
from onboard.figures import figure
from onboard.files.errors import InputError
from onboard.grounds.chart import read_chart
from onboard.grounds.ground import unknown_ground
from onboard.grounds.in_words import described
from onboard.hydrostatics.calm import flooding_also_at
from onboard.installation.load import read_installation
from onboard.sensors.adapters import is_by_chance
from onboard.vessel.condition import Condition, read_condition
from onboard.vessel.folder import conditions_beside, kind_of
from onboard.vessel.geometry.formats import SUFFIXES, other_format
from onboard.vessel.model import ICE, Loading, Vessel
from onboard.vessel.reader import read_vessel
from onboard.vessel.spaces import cross_flow_t_m
from onboard.words.translator import ENGLISH

_BASES = {"geometry": "her shape", "book": "her stability book", "estimate": "her type and a harbour test: ESTIMATED"}
_vessel = cache(read_vessel)


@dataclass(frozen=True)
class Remark:
    text: str
    kind: Literal["heading", "fact", "assumed", "doubt", "differs"] = "fact"


def check(path: Path, vessel_path: Path | None) -> Iterator[Remark]:
    """A problem is an InputError."""
    if path.suffix.lower() in SUFFIXES:
        fix = "Name it in a vessel file, and check that."
        raise other_format(path, True) or InputError(path, f"a hull is checked against her dimensions. {fix}")
    match kind_of(path):
        case "vessel":
            yield from _of_vessel(path, vessel := _vessel(path))
            for other in conditions_beside(path, with_book=True):
                yield from _of_condition(other, read_condition(other, vessel), vessel)
        case "monitor":
            yield from _of_monitor(path)
        case "condition":
            vessel = _vessel(vessel_path or _vessel_beside(path))
            yield from _of_condition(path, read_condition(path, vessel), vessel)
        case "grounds":
            chart = read_chart(path)
            yield Remark(f"{path}: {len(chart.grounds)} grounds", "heading")
            yield from map(Remark, described(chart))
            yield from (Remark(note, "doubt") for note in chart.notes)
        case _:
            for heading, lines in of_table(path):
                yield Remark(heading, "heading")
                yield from map(Remark, lines)
            yield Remark("Its figures are checked with the file that names it.")


def _vessel_beside(path: Path) -> Path:
    if not (beside := path.with_name("vessel.toml")).exists():
        raise InputError(
            path, "a condition is checked against its boat, and there is no vessel.toml here. Give --vessel."
        )
    return beside


def _of_vessel(path: Path, vessel: Vessel) -> Iterator[Remark]:
    spec, light = vessel.spec, vessel.lightship
    yield Remark(f"{path}: {spec.name}, {spec.lpp_m:g} × {spec.beam_m:g} × {spec.depth_m:g} m", "heading")
    yield Remark(f"Her hull is known from {_BASES[vessel.basis]}. It encloses {vessel.hull.volume_m3:.1f} m³.")
    yield from map(Remark, vessel.understood)
    yield from (Remark(text, "doubt" if matters else "fact") for text, matters in not_understood(path.parent, spec))
    yield Remark(f"Lightship: {light.mass_t:.2f} t, {light.lcg_m:.2f} m forward, {light.vcg_m:.3f} m up.")
    yield from map(Remark, growth(vessel))
    for key, tank in vessel.tanks.items():
        full, slack = tank.contents(100), tank.contents(50)
        yield Remark(
            f"tanks.{key}: {tank.name}, {tank.use}, {1000 * tank.space.capacity_m3:.0f} l or {full.mass_t:.2f} t, "
            f"at {_place(full.centre_m)}; slack, it costs {slack.free_surface_t_m / light.mass_t:.3f} m of GM."
        )
    for key, load in vessel.loads.items():
        more = [f"; {load.max_t / load.unit_t:.3g} {load.unit}s of {load.unit_t:g} t"] * bool(load.unit)
        more += [f"; it can swing to {_place(point_m)}" for point_m in load.reach_m]
        more += ["; it may lie loose"] * bool(load.loose)
        yield Remark(
            f"loads.{key}: {load.name}, {spec.loads[key].kind}, up to {load.max_t:g} t, at "
            f"{_place(load.contents(load.max_t).centre_m)}{''.join(more)}."
        )
    yield from map(Remark, _other_dangers(vessel))
    yield Remark(f"Bound by: {', '.join(['the Galician criterion', *spec.rules])}.")
    yield Remark(f"Light: {_verdict(vessel, Loading())}")
    yield from (Remark(ENGLISH.text(note), "assumed") for key, note in vessel.estimates.items() if key != "check")
    yield from (Remark(doubt.text, "doubt") for doubt in vessel.doubts)
    yield from (Remark(doubt, "doubt") for doubt in _doubts(vessel))


def _other_dangers(vessel: Vessel) -> Iterator[str]:
    spec, light_t = vessel.spec, vessel.lightship.mass_t
    for key, bilge in vessel.bilges.items():
        lost_m = bilge.contents(bilge.depth_m / 2).free_surface_t_m / light_t
        yield (
            f"bilges.{key}: {bilge.name}, {bilge.depth_m:.2f} m deep, takes {bilge.capacity_t:.1f} t of sea water; "
            f"half full, its surface costs {lost_m:.3f} m of GM."
        )
    for key, door in spec.doors.items():
        angle_deg = None
        if calm := vessel.floats(vessel.weigh(Loading())):
            dry = replace(calm, sides={toward: replace(side, flooding_deg=None) for toward, side in calm.sides.items()})
            sides = flooding_also_at(dry, vessel.hull, np.array([door.position_m])).sides.values()
            angle_deg = min((side.flooding_deg for side in sides if side.flooding_deg is not None), default=None)
        under = "stays dry" if angle_deg is None else f"goes under at {angle_deg:.0f}°"
        yield f"doors.{key}: {door.name or key}, at {_place(door.position_m)}; when she is light it {under}."
    for key, valve in spec.valves.items():
        lost_m = cross_flow_t_m([(vessel.tanks[name], 50.0) for name in set(valve.tanks)]) / light_t
        yield f"valves.{key}: {valve.name or key}, joins {', '.join(valve.tanks)}; open, it costs {lost_m:.3f} m of GM."
    if spec.icing:
        ice = vessel.ice(Loading().changed({ICE: 1.0}))
        yield f"{ICE}: the rule's allowance is {ice.mass_t:.2f} t, at {_place(ice.centre_m)}."
    if spec.towing:
        pull_t = bollard_pull_t(vessel, spec.towing)
        yield f"towing: a bollard pull of {pull_t:.1f} t, from {_place(spec.towing.point_m)}."


def _place(centre_m: tuple[float, float, float]) -> str:
    return "x {:.2f}, y {:z.2f}, z {:.2f} m".format(*centre_m)


def _verdict(vessel: Vessel, loading: Loading) -> str:
    found = assess(vessel, loading, unknown_ground())
    reason = f"{found.state.value} in open water. {ENGLISH.text(found.tightest.in_words())}"
    reason += f" {ENGLISH.text(found.snag.in_words())}" if found.snag else ""
    if not (calm := found.stability and found.stability.calm):
        return reason
    floats = f"draught {calm.draught_m:.2f} m, trim {calm.trim_slope * vessel.spec.lpp_m:z.2f} m, GM {calm.gm_m:.2f} m"
    return f"{found.mass.displacement_t:.1f} t, {floats}: {reason}"


def _doubts(vessel: Vessel) -> Iterator[str]:
    """What can be so, but is more often a slip."""
    spec, light = vessel.spec, vessel.lightship
    if light.vcg_m < 0.55 * spec.depth_m:
        yield (
            f"lightship.vcg_m is only {light.vcg_m / spec.depth_m:.0%} of her depth. Is it measured from the baseline?"
        )
    if (calm := vessel.floats(vessel.weigh(Loading()))) and abs(calm.trim_slope) > 0.06:
        yield f"Light, she trims {calm.trim_slope * spec.lpp_m:.1f} m. Is lightship.lcg_m from the aft perpendicular?"
    for key, load in vessel.loads.items():
        if load.kind != "hold" and (z_m := load.contents(load.max_t).centre_m[2]) < spec.depth_m:
            yield f"loads.{key} is {z_m:g} m up, which is under her deck. Is that measured from the baseline?"
    for key, bilge in vessel.bilges.items():
        if bilge.contents(bilge.depth_m).centre_m[2] > 2 * spec.depth_m:
            yield f"bilges.{key} lies far above her deck. Is it in metres, from the baseline?"
    for key, door in spec.doors.items():
        if door.position_m[2] < 0.7 * spec.depth_m:
            yield f"doors.{key} is {door.position_m[2]:g} m up, which is under her deck. Is that from the baseline?"
    if len({y_m > 0 for _, y_m, _ in vessel.openings_m if y_m}) == 1:
        yield "Her openings are all on one side. Has the other side none?"


def _of_condition(path: Path, condition: Condition, vessel: Vessel) -> Iterator[Remark]:
    yield Remark(f"{path}: {condition.name}", "heading")
    yield Remark(_verdict(vessel, condition.loading))
    if condition.left_out:
        yield Remark(f"Not named, so taken as empty: {'; '.join(condition.left_out)}.", "assumed")
    if condition.taken_open:
        yield Remark(f"Not named, so taken as open: {'; '.join(condition.taken_open)}.", "assumed")
    for key, mass_t in condition.loading.loads_t.items():
        if mass_t > (most_t := vessel.loads[key].max_t):
            yield Remark(f"loads.{key} has {mass_t:g} t, and is meant for {most_t:g}. Is it in tonnes?", "doubt")
    for weight in condition.loading.weights:
        if weight.mass_t > 5 * vessel.lightship.mass_t:
            yield Remark(f"{weight.name} weighs {weight.mass_t:g} t. Is it in tonnes?", "doubt")
    for each in compare(condition.book, assess(vessel, condition.loading, unknown_ground())) if condition.book else ():
        book, ours, allowed = (figure(value, decimals=3) for value in (each.book, each.ours, each.allowed))
        text = f"{each.label:16} book {book:>10}  ours {ours:>10}  allowed ±{allowed} {each.unit}"
        yield Remark(text, "fact" if each.agrees else "differs")


def _of_monitor(path: Path) -> Iterator[Remark]:
    found = read_installation(path)
    settings, fed = found.settings, {sensor.feeds: sensor for sensor in found.sensors}
    yield Remark(f"{path}: watches {found.vessel.spec.name}, in language {settings.language}", "heading")
    yield Remark(
        f"First loading, {found.first_condition.name}: {_verdict(found.vessel, found.first_condition.loading)}"
    )
    yield Remark(f"{len(found.chart.grounds)} grounds. The logbook goes in {found.data_dir}.")
    yield from (Remark(note, "doubt") for note in found.chart.notes)
    for port in settings.serial:
        yield Remark(f"Port {port.port}: {port.protocol}.")
        if is_by_chance(port.port):
            yield Remark(
                f"{port.port} may be another adapter after a boot. Use its name in /dev/serial/by-id.", "doubt"
            )
        if port.port.startswith("/") and not Path(port.port).exists():
            yield Remark(f"{port.port} is not there now. The daemon would wait for it.", "doubt")
    for key, feed in found.feeds.items():
        if key in fed:
            given = fed[key].model_dump(exclude_defaults=True, exclude={"feeds"})
            yield Remark(f"{key}: from a sensor ({', '.join(f'{name} {value}' for name, value in given.items())}).")
        elif feed.full is not None:
            yield Remark(f"{key}: entered by the skipper.")
