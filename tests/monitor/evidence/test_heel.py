"""Her mean heel, from a sensor that has already taken the waves out."""

import math
from types import SimpleNamespace

import pytest
from pytest import approx

from onboard.monitor.evidence.heel import HeelEvidence
from onboard.monitor.evidence.span import Span
from onboard.monitor.inputs.readings import Health, Readings, SensorState
from onboard.unrecorded.response import Response
from tests.support.showing import ramp

UPRIGHT = Response(100.0, 2.0, 2.5, 0.7, 0.0, 0.0, 9.0, 30.0, None, wind_deg_s2_m2=0.0)


class Heeling:
    def __init__(self, speed_kn=3.0):
        self.evidence, self.now_s = HeelEvidence(SimpleNamespace(lpp_m=18.0, beam_m=6.0)), 0
        self.speed_kn, self.heading_deg = speed_kn, 0.0

    def run(self, seconds, heel_deg):
        """Gives what counted in each second."""
        counted = []
        for _ in range(seconds):
            self.now_s += 1
            now_deg = heel_deg(self.now_s) if callable(heel_deg) else heel_deg
            roll = SensorState(Health.OK, now_deg, now_deg, settled_share=1.0)
            sensors = {"roll": roll, "speed": SensorState(Health.OK, self.speed_kn), "wind": SensorState()}
            self.evidence.update(Readings(sensors, self.heading_deg, None, {}, False), UPRIGHT, Span(), self.now_s)
            counted.append(self.evidence.worst_deg)
        return counted


def test_a_heel_that_stands_counts_at_its_mean_and_not_at_its_gusts():
    counted = Heeling().run(600, lambda at_s: 4 + 0.25 * math.sin(at_s / 10) * (at_s > 120))
    assert set(counted[120:]) == {4.0}


def test_one_slow_wave_is_no_list_but_the_same_heel_is_if_it_lasts():
    boat = Heeling()
    assert set(boat.run(70, 0.0) + boat.run(10, 1.2) + boat.run(30, 0.0)) == {0.0}
    assert boat.run(60, 1.2)[-1] == 1.2


@pytest.mark.parametrize(("first_deg", "counts_deg", "grown_deg"), [(-0.6, 4.6, 4.6), (0.6, 4.0, 3.4)])
def test_how_she_first_lay_can_only_count_against_her_and_only_on_that_heading(first_deg, counts_deg, grown_deg):
    boat = Heeling()
    boat.run(90, first_deg)
    assert boat.run(900, ramp(90, 600, 4.0, start=first_deg))[-1] == approx(counts_deg, abs=0.1)
    assert boat.evidence.grown_deg == approx(grown_deg, abs=0.1)
    boat.heading_deg = 90.0
    assert boat.run(60, 4.0)[-1] == approx(4.0, abs=0.1)


@pytest.mark.parametrize(
    ("heel_deg", "crosses_s", "speed_kn", "lolls"),
    [(4, 12, 3, True), (-4, 12, 0, True), (4, 30, 3, False), (4, 12, 9, False), (1.5, 12, 3, False)],
)
def test_a_quick_fall_to_the_other_side_is_a_loll_unless_a_wave_or_her_crew_could_do_it(
    heel_deg, crosses_s, speed_kn, lolls
):
    boat = Heeling(speed_kn)
    boat.run(60, heel_deg)
    counted = boat.run(300, ramp(60, crosses_s, -heel_deg, start=heel_deg))
    assert boat.evidence.loll.is_found == lolls
    assert not lolls or min(map(abs, counted)) > 3
    assert (boat.run(45, 0.0)[-1], boat.evidence.loll.is_found) == (0.0, False)
