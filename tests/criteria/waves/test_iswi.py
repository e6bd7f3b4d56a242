"""The wave criteria as they are put together for a hull."""

import math

import numpy as np
import pytest
from pytest import approx

from onboard.criteria.assessment import assess
from onboard.criteria.waves.evaluate import assess_waves
from onboard.criteria.waves.index import WEIGHTS, Criterion, Iswi
from onboard.criteria.waves.propulsion import resistance_curve
from onboard.criteria.waves.spectra import effective_slope, section_moment_m
from onboard.grounds.climate import single_sea
from onboard.grounds.ground import Ground
from onboard.hydrostatics.on_waves import gm_on_waves
from onboard.physics import KNOT_M_S
from onboard.vessel.condition import read_condition
from onboard.vessel.geometry.stl import read_stl
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from onboard.vessel.schema import Resistance
from tests.support.common import CASES, box_with, carrying, edit, judged
from tests.support.exact import exact_gz_m

MEASURED = """
[roll]
factor = 0.8
bilge = "sharp"
bilge_keels = { length_m = 0, width_m = 0 }
damping = { linear_per_s = 0.04, quadratic_per_rad = 0.4 }
[propeller]
diameter_m = 1.2
wake_fraction = 0.25
thrust_deduction = 0.2
kt = [0.35, -0.3, -0.1]
[resistance]
speed_kn = [4, 8, 12]
force_n = [2000, 9000, 30000]
[[manned_places]]
name = "Wheelhouse"
position_m = [10, 0, 5]
"""


def test_the_box_with_her_own_figures_by_hand(tmp_path):
    iswi = assess_waves(judged(box_with(tmp_path, MEASURED), carrying((4.5, 10, 0, 2.0))))
    assert not {"damping", "propeller", "resistance", "manned_places"} & iswi.estimates.keys()
    assert iswi.damping_range is None
    omega = math.tau * math.sqrt(0.75) / (0.8 * 6)
    r = section_moment_m(np.array([omega]), 6, 1.5, 0.5)[0] / 0.75
    roll_rad = 4.43 * r * 0.1 / math.sqrt(math.tau * (0.04 / omega + 4 / (3 * math.pi) * 0.4 * math.radians(15)))
    assert iswi.criteria["EA1"].value == approx(roll_rad * (9.81 + (5 - 1.75) * omega**2), rel=1e-3)
    # Her waterplane is the same at every draught.
    assert (iswi.criteria["PR1"].value, iswi.criteria["PL1"].value) == approx((0, 0.75), abs=1e-4)
    assert iswi.criteria["PL1"].passes
    assert iswi.criteria["SR1"].value == approx(8 * KNOT_M_S / math.sqrt(9.81 * 20))


def test_a_box_s_effective_slope_is_that_of_its_section(box):
    omega = np.linspace(0.05, 3, 200)
    found = effective_slope(omega, box.hull.upright.immersed(1.5), 1.5, 0.75)
    assert found == approx(np.abs(section_moment_m(omega, 6, 1.5, 0.5)) / 0.75, abs=0.002)
    assert found[0] == approx(1, abs=0.001)


def test_given_resistance_holds_at_its_points_and_goes_on_with_the_square():
    curve = resistance_curve(Resistance(speed_kn=[4, 8], force_n=[1000, 8000]), None, None)
    assert curve(np.array([2, 4, 8, 16]) * KNOT_M_S) == approx([250, 1000, 8000, 32000])


def test_a_mode_passes_on_either_level_but_level_1_needs_its_own_condition():
    def modes(*changed):
        criteria = {key: Criterion(key, 0.5 if key in ("DS1a", "PL1") else 2, 1) for key in (*WEIGHTS, "SR1")}
        found = Iswi("", criteria | {criterion.key: criterion for criterion in changed}).modes_pass
        return [mode for mode, passes in found.items() if passes]

    assert modes(Criterion("DS1a", 2, 1), Criterion("PL1", 2, 1, valid=False)) == []
    assert modes(Criterion("DS1a", 2, 1), Criterion("DS1b", 0, 1), Criterion("PR2b", 0, 1)) == [
        "dead_ship",
        "parametric_roll",
    ]


def test_each_level_2_criterion_answers_to_the_sea(seiner):
    loading = read_condition(CASES / "seiner/hauling.toml", seiner).loading
    calm, rough = (assess_waves(assess(seiner, loading, Ground(None, 1, single_sea(hs, 4.0)))) for hs in (0.1, 3.0))
    for key in ("DS2", "EA2", "PL2", "PR2b", "SR2"):
        assert (key, calm.criteria[key].passes, rough.criteria[key].passes) == (key, True, False)
    assert [calm.criteria[key] for key in ("DS1a", "DS1b", "EA1")] == [
        rough.criteria[key] for key in ("DS1a", "DS1b", "EA1")
    ]


@pytest.mark.parametrize("height_m", [2.0, 8.0], ids=["stiff", "tender"])
def test_pr2a_follows_the_swing_of_gm_that_exact_clipping_finds(seiner, height_m):
    found = assess(seiner, carrying((8, 7, 0, height_m)), Ground(None, 1, single_sea(3.0, 4.0)))
    triangles_m, length_m = read_stl(CASES / "seiner/hull.stl"), 9.81 * (1.0864 * 4) ** 2 / math.tau

    def exact_gm_m(crest):
        def wave_m(x_m):
            return 0.7 * 3.0 / 2 * np.cos(math.tau * ((x_m - 9.5) / length_m - crest / 10))

        return np.diff([exact_gz_m(triangles_m, found.mass, heel, wave_m) for heel in (-0.3, 0.3)])[0] / math.radians(
            0.6
        )

    gm_m = np.array([exact_gm_m(crest) for crest in range(10)])
    assert gm_on_waves(seiner.hull, found.stability.calm, np.array([length_m]), np.array([2.1]))[0] == approx(
        gm_m, abs=0.005
    )
    swings_too_much = np.ptp(gm_m) / 2 / gm_m.mean() > 0.17
    resonant_m_s = 2 * length_m * math.sqrt(gm_m.mean()) / (0.8 * 5.8) - math.sqrt(9.81 * length_m / math.tau)
    assert abs(resonant_m_s) < 9 * KNOT_M_S  # with any likely roll factor, she can make that speed
    assert assess_waves(found).criteria["PR2a"].value == swings_too_much == (height_m == 8)


def test_a_slower_boat_does_not_surf_and_imo_would_not_ask_her_for_pure_loss(boat):
    fast = assess_waves(judged(read_vessel(boat / "vessel.toml")))
    edit(boat / "vessel.toml", "9.5", "5")
    slow = assess_waves(judged(read_vessel(boat / "vessel.toml")))
    assert slow.criteria["SR2"].value < 0.005 < fast.criteria["SR2"].value
    assert slow.out_of_scope - fast.out_of_scope == {"pure_loss"}


def test_free_surface_counts_in_pure_loss_but_not_in_acceleration(seiner):
    pressed, slack = (
        assess_waves(judged(seiner, Loading({"fuel": 100}, assumed_slack=frozenset(tanks)))) for tanks in ([], ["fuel"])
    )
    assert pressed.criteria["PL1"].value - slack.criteria["PL1"].value == approx(0.85 * 2.5 * 3.2**3 / 12 / 84.8)
    assert [pressed.criteria[key] for key in ("EA1", "EA2")] == [slack.criteria[key] for key in ("EA1", "EA2")]


def test_with_no_gm_the_criteria_that_need_it_fail(seiner):
    iswi = assess_waves(judged(seiner, carrying((12, 8.6, 0, 9))))
    assert (iswi.criteria["DS2"].value, iswi.criteria["PR2a"].value) == approx((1, 1))
    assert not iswi.criteria["PR1"].passes
    assert "no_gm" in iswi.estimates
