"""Doors, valves, loose fish, ice, pots and her freeboard, as the skipper enters them."""

import pytest
from pytest import approx

from onboard.monitor.commands import QueryError, RefusedError
from tests.support.common import append, edit
from tests.support.floodable import floodable
from tests.support.rig import Rig

GEAR = """
[tanks.well]
name = "Well"
box_m = [[11, 12], [-1, 1], [1, 2]]
density_t_m3 = 1.025
use = "well"
[tanks.spare]
name = "Spare"
box_m = [[14.0, 15.2], [1, 2], [0.7, 1.7]]
density_t_m3 = 1.0
[valves.cross]
name = "Cross"
tanks = ["water", "spare"]
[loads.pound]
name = "Pound"
kind = "hold"
box_m = [[7, 10], [-2, 2], [1, 2]]
max_t = 6
density_t_m3 = 0.6
loose_density_t_m3 = 0.9
[loads.pots]
name = "Pots"
kind = "deck"
box_m = [[1, 4], [-2, 2], [2.7, 4.7]]
max_t = 3.5
unit = "string"
unit_t = 0.35
[loads.warp]
name = "Warp"
kind = "warp"
position_m = [1, 2, 4]
max_t = 5
"""


def geared(boat):
    append(floodable(boat) / "vessel.toml", GEAR)
    edit(boat / "vessel.toml", "lpp_m = 19.0", "icing = true\nlpp_m = 19.0")
    rig = Rig(boat)
    rig.run(2)
    return rig


def test_each_reaches_the_assessment_outlasts_a_restart_and_can_be_undone(boat):
    rig = geared(boat)
    entered = {"doors.hatch": 1, "valves.cross": 0, "loose.pound": 1, "overflows.well": 1, "ice.allowance": 0.5}
    before = rig.monitor.assessment.loading.amounts
    for feed, amount in entered.items():
        rig.apply("set", feed=feed, amount=amount)
    rig = rig.restarted()
    rig.run(2)
    assert rig.monitor.assessment.loading.amounts == before | entered != before
    for _ in entered:
        rig.apply("undo")
    assert rig.monitor.assessment.loading.amounts == before


def test_pots_go_by_the_string(boat):
    rig = geared(boat)
    rig.apply("set", feed="loads.pots", amount=4, in_units=True)
    rig.apply("add", feed="loads.pots", amount=-1, in_units=True)
    assert rig.amount("loads.pots") == (1.05, "entry")


def test_what_makes_no_sense_is_refused(boat):
    rig = geared(boat)
    for command, why in (
        ({"do": "set", "feed": "doors.hatch", "amount": 0.5}, "only be set to 0 or 1"),
        ({"do": "add", "feed": "doors.hatch", "amount": 1}, "only be set to 0 or 1"),
        ({"do": "set", "feed": "ice.allowance", "amount": 99}, "cannot hold"),
        ({"do": "set", "feed": "loads.deck", "amount": 1, "in_units": True}, "not counted in strings"),
        ({"do": "move", "source": "loads.deck", "target": "bilges.aft", "mass_t": 1}, "Nothing can be moved"),
        ({"do": "freeboard", "freeboard_m": 5}, "cannot float"),
    ):
        with pytest.raises(RefusedError, match=why):
            rig.apply(**command)


def test_a_warps_cell_pulls_at_its_block(boat):
    append(boat / "monitor.toml", '\n[[sensors]]\nfeeds = "loads.warp"\nxdr = "WARP"\nunit = "N"\n')
    rig = geared(boat)
    rig.run(3, warp="IIXDR,N,0,N,WARP")
    before = rig.monitor.assessment.mass
    rig.run(3, warp="IIXDR,N,9806.65,N,WARP")
    after = rig.monitor.assessment.mass
    assert after.tcg_m * after.displacement_t - before.tcg_m * before.displacement_t == approx(1.0 * 2)


def freeboard_with(rig, mass_t):
    """By the hull's own tables, with that much more in her hold."""
    hold_t = rig.amount("loads.hold")[0]
    heavy = rig.monitor.assessor.try_out({"loads.hold": hold_t + mass_t}, rig.monitor.ground_tracker.ground)
    return 2.7 - heavy.stability.calm.draught_m


def test_a_freeboards_weight_stays_aboard_until_she_is_weighed_again(boat):
    rig = Rig(boat)
    light_t = rig.run(2)["assessment"]["displacement_t"]
    low_m, lower_m, as_loaded_m = (freeboard_with(rig, mass_t) for mass_t in (5, 20, 0))
    with pytest.raises(QueryError, match="far from"):
        rig.apply("freeboard", freeboard_m=lower_m)
    for _ in range(2):
        assert rig.apply("freeboard", freeboard_m=low_m)["assessment"]["displacement_t"] == approx(light_t + 5, abs=0.1)
    assert "overweight" in rig.alerts
    assert rig.monitor.state != "safe"
    assert rig.apply("freeboard", freeboard_m=as_loaded_m)["assessment"]["displacement_t"] == light_t
    assert not rig.monitor.alerts.in_force("overweight")
    rig = rig.restarted()
    rig.run(2)
    assert [each.extra_t for each in rig.monitor.freeboards.history] == approx([5, 5, 0], abs=0.1)
    assert rig.apply("undo")["assessment"]["displacement_t"] == approx(light_t + 5, abs=0.1)

    rig.run(3, speed="GPVTG,0.0,T,,M,6.0,N,,K")
    with pytest.raises(RefusedError, match="under way"):
        rig.apply("freeboard", freeboard_m=as_loaded_m)
    edit(boat / "vessel.toml", "mass_t = 78.0", "mass_t = 80.0")
    assert rig.restarted().monitor.freeboards.carried_t == approx(3, abs=0.1)
    append(boat / "vessel.toml", "\n[[tests]]\ndate = 2026-01-05\nfreeboard_m = 0.7\nroll_period_s = 5.5\n")
    assert rig.restarted().monitor.freeboards.carried_t == 0
