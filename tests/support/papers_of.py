"""Describes a boat whose lines are known in the two poorer ways, so that the three can be compared."""

import csv
import math
import shutil
from dataclasses import replace

import numpy as np
import tomlkit

from onboard.hydrostatics.calm import float_calm
from onboard.hydrostatics.equilibrium import Mass
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from tests.support.common import judged

HEELS_DEG = (5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 70, 80)
DRAGGER = """
id = "dragger"
name = "Dragger"
lpp_m = 14.5
beam_m = 5.79
depth_m = 3.26
service_speed_kn = 8
[hull]
mesh = "hull.stl"
[lightship]
mass_t = 48
lcg_m = 6.5
vcg_m = 2.9
[[openings]]
name = "Vent, starboard"
position_m = [9, 1.3, 4.4]
[[openings]]
name = "Vent, port"
position_m = [9, -1.3, 4.4]
[tanks.fuel]
box_m = [[7.5, 9.5], [-1.3, 1.3], [1.3, 2.1]]
density_t_m3 = 0.85
[loads.hold]
kind = "hold"
position_m = [5.5, 0, 2]
max_t = 14
[loads.deck]
kind = "deck"
position_m = [4.5, 0, 3.6]
max_t = 22
[loads.hook]
kind = "hanging"
position_m = [5, 3, 6.5]
max_t = 3.5
"""


def dragger(folder, mesh):
    """Her weights are invented."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(mesh, folder / "hull.stl")
    (folder / "vessel.toml").write_text(DRAGGER)
    return folder / "vessel.toml"


def _rewritten(path, folder, hull, more=""):
    shutil.copytree(path.parent, folder, ignore=shutil.ignore_patterns("data"), dirs_exist_ok=True)
    document = tomlkit.parse(path.read_text())
    del document["hull"]
    if more:
        del document["lightship"]
        document.get("roll", {}).pop("factor", None)
    (folder / path.name).write_text(f"{tomlkit.dumps(document)}\n[hull]\n{hull}\n{more}")
    return folder / path.name


def write_table(path, header, rows):
    with path.open("w") as file:
        csv.writer(file).writerows([header, *([f"{cell:.3f}" for cell in row] for row in rows)])


def by_book(path, folder, trims_m=(0.0,), heels_deg=HEELS_DEG, step_m=0.2):
    """With a row each `step_m` of draught, rounded to the millimetre."""
    vessel = read_vessel(path)
    spec, upright, hydrostatics, levers = vessel.spec, vessel.hull.upright, [], []
    light_m = upright.level_draught_m(vessel.lightship.mass_t / 1.025)
    for trim_m in trims_m:
        for draught_m in np.arange(round(light_m - 0.3, 1), spec.depth_m - 0.25, step_m):
            slope, kg_m = trim_m / spec.lpp_m, vessel.lightship.vcg_m
            under = upright.immersed(draught_m + slope * upright.arm_m)
            weight_t, plane_m2 = 1.025 * under.volume_m3, under.breadth_m * under.length_m
            lcf_m, mct = np.average(under.x_m, weights=plane_m2), weight_t * under.longitudinal_bm_m / 100 / spec.lpp_m
            hydrostatics.append((trim_m, draught_m, weight_t, under.lcb_m, lcf_m, under.kb_m, under.km_m, mct))
            mass = Mass(weight_t, under.lcb_m - slope * (kg_m - under.kb_m), 0.0, kg_m)
            side = float_calm(vessel.hull, mass, vessel.openings_m).sides[1]
            kn_m = [side.curve.at(heel) + kg_m * math.sin(math.radians(heel)) for heel in heels_deg]
            levers.append((trim_m, weight_t, side.flooding_deg or 90, *kn_m))
    keys = 'hydrostatics = "upright.csv"\ncross_curves = "kn.csv"\nflooding_angles = "kn.csv"'
    path = _rewritten(path, folder, keys)
    write_table(
        folder / "upright.csv",
        ["trim_m", "draught_m", "displacement_t", "lcb_m", "lcf_m", "kb_m", "kmt_m", "mct_t_m_cm"],
        hydrostatics,
    )
    write_table(
        folder / "kn.csv",
        ["trim_m", "displacement_t", "flooding_angle_deg", *(f"kn_{heel}deg_m" for heel in heels_deg)],
        levers,
    )
    return path


def with_no_papers(path, folder, form, keel_m=0.0, true_factor=0.8):
    """Her freeboards and roll period with the tanks full, as a tape and a watch would give them.

    With no `true_factor`, she is inclined instead.
    """
    vessel = read_vessel(path)
    loading = Loading(dict.fromkeys(vessel.tanks, 100.0))
    calm = judged(vessel, loading).stability.calm
    aboard = replace(vessel, lightship=replace(vessel.lightship, mass_t=0.0)).weigh(loading)
    moment_t_m = calm.mass.displacement_t * calm.sides[1].curve.at(2) / math.cos(math.radians(2))
    measured = (
        f"roll_period_s = {true_factor * vessel.spec.beam_m / math.sqrt(calm.gm_m):.2f}"
        if true_factor
        else f"inclining = [[{moment_t_m:.3f}, 2], [{-moment_t_m:.3f}, -2]]"
    )
    test = f"""
[[tests]]
date = 2026-03-14
freeboard_m = {vessel.spec.depth_m - calm.draught_m:.2f}
{measured}
aboard = {{ mass_t = {aboard.displacement_t}, lcg_m = {aboard.lcg_m}, vcg_m = {aboard.kg_m} }}
"""
    edge_m = vessel.hull.deck_edge_m
    ends_m = edge_m[[edge_m[:, 0].argmin(), edge_m[:, 0].argmax()]]
    sheer_m = ends_m[:, 2] - vessel.spec.depth_m - calm.trim_slope * (ends_m[:, 0] - vessel.hull.midships_m)
    return _rewritten(path, folder, f'form = "{form}"\nkeel_m = {keel_m}\nsheer_m = {sheer_m.round(2).tolist()}', test)


def sweep(vessel):
    """From light to overloaded."""
    for fuel in (10, 55, 100):
        tanks = {key: fuel * tank.is_consumed for key, tank in vessel.tanks.items()}
        for shares in (
            (hold, deck, hook) for hold in (0, 0.5, 1) for deck in np.linspace(0, 1, 9) for hook in (0, 0.2, 0.4, 0.7)
        ):
            loads_t = {
                key: share * vessel.loads[key].max_t
                for key, share in zip(("hold", "deck", "hook"), shares, strict=True)
            }
            yield Loading(tanks, loads_t)
