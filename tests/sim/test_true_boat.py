"""The simulator, against closed formulas."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq
from shapely.affinity import rotate

from sim.boat import Boat
from sim.fleet import SEINER
from sim.free_water import FreeWater
from sim.instruments import Instruments
from sim.motion import Motion
from sim.outfit import HOOK, Outfit
from sim.story import Scenario, Scene, Story
from sim.truth import Fault, Truth
from sim.waves import STEP_S, Swell, Waterplane, Waves

LENGTH_M, BEAM_M, DRAUGHT_M, KG_M = 20.0, 6.0, 2.0, 2.0
WEIGHT_T = 1.025 * LENGTH_M * BEAM_M * DRAUGHT_M
GM_M = DRAUGHT_M / 2 + BEAM_M**2 / (12 * DRAUGHT_M) - KG_M
STILL = Truth(speed_kn=0, wind_m_s=0, sea_m=0, swell_m=0, hold_t=0)
BARGE = f"""
id = "barge"
name = "Barge"
lpp_m = {LENGTH_M}
beam_m = {BEAM_M}
depth_m = 4.0
service_speed_kn = 10.0
hull = {{ offsets = "offsets.csv" }}
lightship = {{ mass_t = {WEIGHT_T}, lcg_m = 10.0, vcg_m = {KG_M} }}
windage = {{ profile_m = [[0, 0], [20, 0], [20, 6], [0, 6]] }}
"""


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    folder = tmp_path_factory.mktemp("barge")
    (folder / "vessel.toml").write_text(BARGE)
    (folder / "1-leaving-port.toml").write_text('name = "Empty"')
    points = [f"{x},{y},{z}" for x in (0, 10, 20) for y, z in ((0, 0), (3, 0), (3, 4))]
    (folder / "offsets.csv").write_text("\n".join(["x_m,y_m,z_m", *points]))
    places_m = {"rail_t": (10.0, 3.0, KG_M), "stern_t": (0.0, 0.0, KG_M)}
    spaces_m = {"hold_water_t": ((8.0, 12.0), (-2.0, 2.0), (0.0, 3.0))}
    return Boat(folder, replace(SEINER, places_m=places_m, spaces_m=spaces_m, damping_ratio=0.02), folder)


def poses(motion, truth, seconds):
    return np.array([motion.step(truth) for _ in range(round(seconds / STEP_S))]).T


def box_gm_m(added_t, at_m):
    weight_t = WEIGHT_T + added_t
    draught_m = DRAUGHT_M * weight_t / WEIGHT_T
    return draught_m / 2 + BEAM_M**2 / (12 * draught_m) - (WEIGHT_T * KG_M + added_t * at_m) / weight_t


def test_let_go_she_rolls_at_the_period_of_her_roll_factor(barge):
    motion = Motion(barge, seed=1)
    motion.step(replace(STILL, rail_t=1))
    roll_deg = poses(motion, STILL, 120)[0]
    upward = np.flatnonzero((roll_deg[:-1] < 0) & (roll_deg[1:] >= 0))
    assert STEP_S * np.diff(upward).mean() == approx(motion.roll_factor * BEAM_M / math.sqrt(GM_M), rel=0.005)


def test_a_known_weight_heels_and_trims_her(barge):
    roll_deg = poses(Motion(barge, 1), replace(STILL, rail_t=1), 30)[0].mean()
    assert math.tan(math.radians(roll_deg)) == approx(1 * 3 / ((WEIGHT_T + 1) * box_gm_m(1, KG_M)), rel=0.01)
    draught_m = DRAUGHT_M * (WEIGHT_T + 5) / WEIGHT_T
    long_gm_m = draught_m / 2 + LENGTH_M**2 / (12 * draught_m) - KG_M
    pitch_deg = Motion(barge, 1).step(replace(STILL, stern_t=5)).pitch_deg
    assert math.tan(math.radians(pitch_deg)) == approx(5 * 10 / ((WEIGHT_T + 5) * long_gm_m), rel=0.01)


def test_her_bow_rises_with_the_square_of_her_speed(barge):
    motion = Motion(barge, 1)
    assert 0.5 <= motion.running_trim_deg <= 1
    assert motion.step(replace(STILL, speed_kn=5)).pitch_deg == approx(motion.running_trim_deg / 4, abs=1e-3)


def test_a_wind_from_starboard_heels_her_to_port(barge):
    motion = Motion(barge, 1)
    roll_deg, *_, wind_m_s = poses(motion, replace(STILL, wind_m_s=10, heading_deg=0, wind_from_deg=90), 600)
    moment_n_m = motion.wind_drag * 1.225 / 2 * np.mean(wind_m_s**2) * (20 * 4) * (4 / 2 + DRAUGHT_M / 2)
    assert math.radians(roll_deg.mean()) == approx(-moment_n_m / (9810 * WEIGHT_T * GM_M), rel=0.02)


def test_she_heels_out_of_a_turn_and_her_track_is_its_circle(barge):
    speed_m_s, turn_rad_s = 10 * 1852 / 3600, math.pi / 60
    start = replace(STILL, speed_kn=10, heading_deg=0)
    story, motion, roll_deg = Story(Scenario(start, (Scene("", 300, {"heading_deg": 900}),))), Motion(barge, 1), []
    while not story.finished:
        story.advance(STEP_S, None)
        roll_deg.append(motion.step(story.truth).roll_deg)
    assert math.radians(np.mean(roll_deg)) == approx(
        -speed_m_s * turn_rad_s * (KG_M - DRAUGHT_M / 2) / (9.81 * GM_M), rel=0.02
    )
    east_m = (story.truth.longitude_deg - start.longitude_deg) * 60 * 1852 * math.cos(math.radians(start.latitude_deg))
    assert east_m == approx(2 * speed_m_s / turn_rad_s, rel=0.005)


def motions(swell, speed_m_s=0.0, seconds=3600):
    """Of a raft so small that it follows every wave."""
    waves, raft = Waves(1, np.random.default_rng(2)), Waterplane(0.1, 0.1, 0.001)
    return np.hstack([waves.advance([swell], speed_m_s, raft, 100) for _ in range(seconds // 10)])


def test_heave_has_the_variance_and_the_period_of_its_spectrum():
    _, _, heave_m, acceleration_m_s2 = motions(Swell(2.0, 8.0, 0, peakedness=1))
    assert heave_m.var() == approx((2.0 / 4) ** 2, rel=0.05)
    # Pierson and Moskowitz: m2/m0 = ωp²·√(1.25·π)·erfc(√1.25/5²), for waves up to five times the peak's frequency.
    mean_square_rad_s = (math.tau / 8) ** 2 * math.sqrt(1.25 * math.pi) * math.erfc(math.sqrt(1.25) / 25)
    assert np.var(np.diff(heave_m) / STEP_S) / heave_m.var() == approx(mean_square_rad_s, rel=0.05)
    assert np.diff(heave_m, 2) / STEP_S**2 == approx(acceleration_m_s2[1:-1], abs=0.03)


@pytest.mark.parametrize(("off_bow_deg", "row", "sign"), [(0, 1, 1), (180, 1, -1), (90, 0, -1), (-90, 0, 1)])
def test_as_she_rises_the_side_towards_the_waves_is_the_high_one(off_bow_deg, row, sign):
    found = motions(Swell(2.0, 8.0, off_bow_deg), seconds=300)
    assert sign * np.corrcoef(found[row], np.gradient(found[2]))[0, 1] > 0.85


def test_she_meets_head_seas_sooner_by_her_speed():
    """ωe = ω + ω²·V·cos(β)/g. The mean of cos β, over a spread of 25°, is exp(−σ²/2)."""
    heave_m = motions(Swell(1.0, 10.0, 0, peakedness=1e6), speed_m_s=5, seconds=1200)[2]
    omega_rad_s = math.tau / 10
    met_rad_s = omega_rad_s + omega_rad_s**2 * 5 * math.exp(-(math.radians(25) ** 2) / 2) / 9.81
    assert np.std(np.diff(heave_m) / STEP_S) / heave_m.std() == approx(met_rad_s, rel=0.03)


def test_flood_water_costs_her_its_free_surface(barge):
    water_t = 1.025 * 4 * 4 * 1.0
    calm = barge.assess(replace(STILL, hold_water_t=water_t), cmo=1).stability.calm
    assert calm.gm_m == approx(box_gm_m(water_t, 0.5) - 1.025 * 4 * 4**3 / 12 / (WEIGHT_T + water_t), abs=0.002)
    # While hull and water are both wall-sided, GZ = sin φ·(GM + (BM − free surface)·tan²φ / 2).
    bm_m, heel_rad = (LENGTH_M * BEAM_M**3 - 4 * 4**3) / 12 * 1.025 / (WEIGHT_T + water_t), math.radians(25)
    wall_sided_m = math.sin(heel_rad) * (calm.gm_m + bm_m * math.tan(heel_rad) ** 2 / 2)
    assert [side.curve.at(25) for side in calm.sides.values()] == approx([wall_sided_m] * 2, abs=0.002)


@pytest.mark.parametrize("full", [0.05, 0.4, 0.9])
@pytest.mark.parametrize("heel_deg", [3, -20, 70])
def test_water_lies_where_clipping_its_space_puts_it(full, heel_deg):
    space = rotate(shapely.box(-2, 0, 2, 1.5), -heel_deg, origin=(0, 0))

    def below(level_m):
        return space.intersection(shapely.box(-9, -9, 9, level_m))

    water = below(brentq(lambda level_m: below(level_m).area - full * 6, -5, 5))
    centre = rotate(water.centroid, heel_deg, origin=(0, 0))
    held = FreeWater(((0, 1), (-2, 2), (0, 1.5)), 1.025 * full * 6).held_at(heel_deg)
    assert (held.tcg_m, held.vcg_m) == approx((centre.x, centre.y), abs=1e-6)


@pytest.mark.parametrize("heel_deg", [0, 2, -12, 25])
def test_the_depths_across_a_bilge_add_up_to_its_water_and_lie_level(heel_deg):
    water = FreeWater(((0, 1), (-2, 2), (0, 1.5)), 1.025 * 0.4)
    across_m = np.linspace(-2, 2, 2001)
    depths_m = np.array([water.depth_m(y_m, heel_deg) for y_m in across_m])
    assert depths_m.mean() * 4 == approx(0.4, rel=0.005)
    wet = depths_m > 0
    assert np.polyfit(across_m[wet], depths_m[wet], 1)[0] == approx(math.tan(math.radians(heel_deg)), abs=1e-6)


def test_a_float_switch_sloshes_only_in_a_seaway_and_a_gauge_reads_the_level(barge):
    def read(outfit, truth, level_m):
        instruments, truth = Instruments(barge, False, 4, outfit), replace(truth, hold_water_t=1.025 * 16 * level_m)
        lines = [line for tick in range(1200) for line in instruments.play(tick, truth).sentences]
        return np.array([float(line.split(b",")[2]) for line in lines if b"BILGES.HOLD*" in line])

    switch, beam_sea = Outfit(("bilges.hold",)), replace(STILL, sea_m=1.5, sea_from_deg=STILL.heading_deg + 90)
    assert [read(switch, STILL, level_m).mean() for level_m in (0.11, 0.2)] == [0, 1]
    assert 0.1 < read(switch, beam_sea, 0.11).mean() < 0.5
    assert np.median(read(Outfit((), gauged=("bilges.hold",)), STILL, 0.4)) == approx(0.4, abs=0.01)


def test_sensors_are_not_level_and_each_fault_shows_in_their_lines(barge):
    instruments = Instruments(barge, False, 4, Outfit((HOOK,), attitude_hz=2))

    def fields(start, **faults):
        lines = [instruments.play(tick, replace(STILL, hook_t=1, faults=faults)).sentences for tick in range(1000)]
        return [line.decode().split(",") for each in lines for line in each if line.startswith(start) and b"*" in line]

    sound = np.array([[float(line[2]), float(line[6])] for line in fields(b"$YXXDR")])
    assert len(sound) == approx(200, abs=2)
    mounting_deg = [instruments.roll_mounting_deg, instruments.pitch_mounting_deg]
    assert np.median(sound, axis=0) == approx(mounting_deg, abs=0.1)
    assert {(float(line[2]), float(line[6])) for line in fields(b"$YXXDR", attitude=Fault.FROZEN)} == {tuple(sound[-1])}
    assert fields(b"$YXXDR", attitude=Fault.SILENT) == []
    assert {line[2] for line in fields(b"$IIXDR", **{HOOK: Fault.ZERO})} == {"0"}
