"""One damping for every criterion: her own, or an estimate that credits her only with what her file states."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from onboard.criteria.waves import acceleration, ikeda
from onboard.criteria.waves.boat import Boat
from onboard.criteria.waves.evaluate import assess_waves
from onboard.criteria.waves.rolling import oscillator
from onboard.files.errors import InputError
from onboard.grounds.climate import single_sea
from onboard.sea.hazards import seaway_deviation
from onboard.vessel.schema import Roll
from tests.support.common import box_with, carrying, judged
from tests.support.worked_boat import FORM

BARE = replace(FORM, roll=Roll())
FIFTEEN_RAD = np.radians([15.0])


def test_trim_alone_does_not_change_the_midship_coefficient(box, seiner):
    """A box's is 1, and the seiner's is the same wherever the weight lies."""
    found = [judged(seiner, carrying((20, x_m, 0, 2))).stability for x_m in (1, 9, 15)]
    assert np.ptp([each.calm.trim_slope for each in found]) * 19 > 1.5
    assert np.ptp([each.form.midship_coefficient for each in found]) == 0
    hull = seiner.hull.upright
    draught_m = hull.level_draught_m(98 / 1.025)
    assert found[0].form.midship_coefficient == approx(hull.immersed(draught_m).area_m2.max() / 5.8 / draught_m, 1e-3)
    assert judged(box, carrying((20, 2, 0, 2))).stability.form.midship_coefficient == approx(1)


def test_only_an_estimate_has_the_floor():
    own = replace(FORM, roll=Roll.model_validate({"damping": {"linear_per_s": 0.01}}))
    bare, measured = oscillator(BARE, 0.7), oscillator(own, 0.7)
    assert (bare.damping_ratio, bare.is_floored) == (approx(0.03), True)
    assert (measured.damping_ratio, measured.is_floored) == (approx(0.01 * 6.513 / math.tau, rel=1e-3), False)


@pytest.mark.parametrize("roll", ["", "[roll]\ndamping = { linear_per_s = 0.01 }"], ids=["estimated", "measured"])
def test_the_picture_and_the_iswi_throw_her_crew_alike(tmp_path, roll):
    """Stopped and beam on, the picture is EA2. They had two dampings, which differed by a factor of three."""
    vessel, sea = box_with(tmp_path, f"\n{roll}\n"), single_sea(1.5, 5.0)
    boat = Boat(vessel, judged(vessel).stability, sea)
    stiff, [place] = boat.stiff_roll, boat.stations
    in_picture = seaway_deviation(boat, stiff, sea, np.zeros(1), place.m_s2_per_rad)[0, 0, 6]
    assert in_picture == approx(acceleration.deviation_m_s2(stiff, [place], boat.slope(stiff), sea)[0, 0], rel=0.02)


@pytest.mark.parametrize(("key", "centre_m"), [("bar_keel_area_m2", 0.1), ("skeg_area_m2", 0.8)])
def test_a_stated_keel_or_skeg_takes_the_work_of_a_plate_s_drag(key, centre_m):
    """4 m² is a plate 0.2 m high along her 20 m. A linear damping B does the work π·B·ω·φ² in a roll."""
    arm_m, turn = (2.75 + 2.4) / 2 - centre_m, np.linspace(0, math.tau, 2001)
    speed_m_s = np.abs(arm_m * FIFTEEN_RAD[0] * np.cos(turn))
    drag = 22.5 * 0.2 / (math.pi * arm_m * FIFTEEN_RAD[0]) + 2.4
    work_j = np.trapezoid(1025 / 2 * drag * 4 * speed_m_s**3, turn)
    fitted, bare = (ikeda.damping_parts(form, 1, FIFTEEN_RAD) for form in (replace(FORM, roll=Roll(**{key: 4})), BARE))
    assert fitted.total_n_m_s - bare.total_n_m_s == approx(work_j / (math.pi * FIFTEEN_RAD**2), rel=1e-4)
    assert bare.plates == 0


def test_a_skeg_in_square_centimetres_is_refused(tmp_path):
    with pytest.raises(InputError, match="Give square metres"):
        box_with(tmp_path, "\n[roll]\nskeg_area_m2 = 12000\n")


def test_a_fishing_hull_gets_no_wave_damping_from_a_cargo_ship_s_fit():
    """A panel method gives such a hull 0.2 to 0.6 % of critical, and the fit held at its edge gave 2.4 %."""
    full = replace(BARE, volume_m3=0.6 * 20 * 6.4 * 2.4)
    waves = [
        ikeda.damping_parts(replace(full, midship_coefficient=each), 1, FIFTEEN_RAD).waves
        for each in (0.9, 0.8999, 0.87, 0.6)
    ]
    assert waves[0] > 0
    assert waves[1:] == approx([waves[0], 0, 0], rel=0.01)  # with no step at the edge


def test_a_sharp_bilge_does_not_ease_her_acceleration(tmp_path):
    found = [assess_waves(judged(box_with(tmp_path, f'\n[roll]\nbilge = "{bilge}"\n'))) for bilge in ("round", "sharp")]
    assert found[0].criteria["EA1"] == found[1].criteria["EA1"]
    assert [each.criteria["PR1"].standard for each in found] == [0.17, 1.87]
