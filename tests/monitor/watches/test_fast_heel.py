"""A snag, against hauling, rolling and turning."""

import math

import pytest

from tests.support.showing import Showing, ramp


def sounds_after_s(rig, seconds):
    for half_s in range(1, 2 * seconds + 1):
        rig.advance(0.5)
        if rig.monitor.alerts.in_force("heel_fast"):
            return half_s / 2
    return None


@pytest.mark.parametrize(("speed_kn", "rolls_deg", "rate_deg_s"), [(3, 0.3, 1.0), (3, 2.0, -2.0), (0, 0.3, -3.0)])
def test_a_snag_sounds_before_the_steady_heel_alarm(boat, speed_kn, rolls_deg, rate_deg_s):
    rig = Showing(boat, speed_kn=speed_kn, rolls_deg=rolls_deg)
    rig.more_heel_deg = ramp(60, 10, 10 * rate_deg_s)
    rig.run(60)
    assert sounds_after_s(rig, 10)
    assert not rig.monitor.alerts.keys_in_force & {"heel", "heel_near"}
    assert rig.advised()["advice"][0]["text"] == "Ease the throttle; let the gear run."


@pytest.mark.parametrize(
    ("speed_kn", "rolls_deg", "heel_deg"),
    [
        (1, 0.3, ramp(60, 20, 5.0)),
        (3, 4.0, ramp(60, 20, 5.0)),
        (0, 12.0, 0.0),
        (0, 0.3, lambda now_s: ramp(60, 15, 14.0)(now_s) * math.sin(now_s)),  # a ship's wake
        (9, 0.3, ramp(60, 4, 8.0)),  # hard over
    ],
)
def test_hauling_rolling_and_turning_do_not(boat, speed_kn, rolls_deg, heel_deg):
    rig = Showing(boat, speed_kn=speed_kn, rolls_deg=rolls_deg)
    rig.more_heel_deg = heel_deg
    assert sounds_after_s(rig, 95) is None


@pytest.mark.parametrize(
    ("speed_kn", "says", "step_s"), [(9, {}, 0.5), (3, {}, 0.25), (9, {"hook": 400}, 0.25), (9, {"fuel": None}, 0.25)]
)
def test_she_is_looked_at_less_often_only_while_she_is_green_with_no_gear_out(boat, speed_kn, says, step_s):
    rig = Showing(boat, speed_kn=speed_kn)
    rig.advance(5)
    rig.advance(20, **says)
    assert rig.monitor.next_step_in_s == step_s
