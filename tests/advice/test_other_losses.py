"""Advice and limits for doors, bilges, pots, wells, ice and twin derricks, checked by assessing her afresh."""

from dataclasses import replace

import pytest
from pytest import approx

from onboard.advice.compute import compute_advice
from onboard.advice.plan import Pumping
from onboard.advice.situation import Situation
from onboard.vessel.model import ICE, Loading, Unrecorded
from onboard.vessel.reader import read_vessel
from onboard.vessel.weight import Weight
from tests.support import full_seiner
from tests.support.common import append, edit, judged
from tests.support.rig import Rig

DERRICKS = "\n".join(
    f'[loads.{key}]\nkind = "hanging"\nposition_m = [8, {y_m}, 5]\nmax_t = 12' for key, y_m in (("p", -7), ("s", 7))
)
WELL = '[tanks.well]\nbox_m = [[6, 11], [-2.3, 2.3], [0.4, 1.0]]\ndensity_t_m3 = 1.025\nuse = "well"'


@pytest.fixture
def vessel(boat):
    append(full_seiner.fit_out(boat) / "vessel.toml", f"{DERRICKS}\n{WELL}")
    return read_vessel(boat / "vessel.toml", boat / "data/cache")


def loaded(vessel, amounts):
    empty = Loading(dict.fromkeys(vessel.tanks, 0.0), dict.fromkeys(vessel.loads, 0.0))
    return empty.changed({"tanks.fuel": 60, "loads.hold": 2, **amounts})


def advised(vessel, loading, **situation):
    now = judged(vessel, loading, 1.1)
    return compute_advice(Situation(now, now.state, 10.0, **situation))


def after(vessel, loading, step):
    return judged(vessel, loading.changed(step.action.leaves(step.mass_t)), 1.1)


@pytest.mark.parametrize(
    ("amounts", "kind", "leaves"),
    [
        ({"doors.port": 1, "doors.starboard": 1}, "shut", {"doors.port": 0, "doors.starboard": 0}),
        ({"valves.cross": 1, "tanks.wing_p": 50, "tanks.wing_s": 50}, "shut", {"valves.cross": 0}),
        ({"bilges.engine": 0.5}, "pump", {"bilges.engine": 0}),
        ({ICE: 4}, "clear_ice", {ICE: 0}),
        ({"tanks.well": 100}, "press_up", {"tanks.well": 100, "overflows.well": 1}),
    ],
)
def test_the_first_step_undoes_what_fails_her(vessel, amounts, kind, leaves):
    loading = loaded(vessel, amounts)
    step = advised(vessel, loading).plan.steps[0]
    assert (step.action.kind, step.action.leaves(step.mass_t)) == (kind, leaves)
    assert (judged(vessel, loading, 1.1).state != "safe", after(vessel, loading, step).state) == (True, "safe")


def test_a_hatch_is_shut_before_any_catch_is_moved(vessel):
    steps = advised(vessel, loaded(vessel, {"doors.port": 1, "loads.deck": 16})).plan.steps
    assert [step.action.kind for step in steps] == ["shut", "stow"]


def test_the_fewest_whole_strings_are_shot_back(vessel):
    loading = loaded(vessel, {"loads.pots": 16 * 0.7})
    (step,) = advised(vessel, loading).plan.steps
    assert (step.action.kind, step.mass_t / 0.7) == ("shoot", approx(round(step.mass_t / 0.7)))
    assert after(vessel, loading, step).state == "safe"
    assert after(vessel, loading, replace(step, mass_t=step.mass_t - 0.7)).margin < 0.14


def test_the_room_for_pots_is_the_last_whole_string_that_leaves_her_green(vessel):
    loading = loaded(vessel, {"loads.pots": 0.7})
    limit = next(each for each in advised(vessel, loading).limits if each.feed == "loads.pots")
    count = round(limit.green_t / 0.7)
    states = [judged(vessel, loading.changed({"loads.pots": 0.7 * (1 + n)}), 1.1).state for n in (count, count + 1)]
    assert (count > 0, limit.green_t, states[0], states[1] != "safe") == (True, approx(0.7 * count), "safe", True)


@pytest.mark.parametrize(("port_t", "starboard_t"), [(4, 4), (6, 5), (12, 12), (12, 7)])
def test_one_of_two_loads_is_never_lowered_if_the_other_would_overturn_her(vessel, port_t, starboard_t):
    loading = loaded(vessel, {"loads.p": port_t, "loads.s": starboard_t})
    assert judged(vessel, loading.changed({"loads.p": 0}), 1.1).state == "danger"
    plan = advised(vessel, loading).plan
    lowerings = [step.action.leaves(step.mass_t) for step in (*plan.steps, *plan.others) if step.action.kind == "lower"]
    assert lowerings == [{"loads.p": 0, "loads.s": 0}]


def test_a_load_does_not_come_down_without_the_one_opposite_whose_sensor_is_lost(vessel):
    step = advised(vessel, loaded(vessel, {"loads.s": 3}), doubtful=frozenset({"loads.p"})).plan.steps[0]
    assert step.action.leaves(step.mass_t) == {"loads.p": 0, "loads.s": 0}


def test_water_that_holds_her_up_is_not_pumped_dry(boat):
    append(boat / "vessel.toml", "[bilges.keel]\nbox_m = [[2, 17], [-0.5, 0.5], [0, 1]]")
    vessel = read_vessel(boat / "vessel.toml", boat / "data/cache")
    wet = loaded(vessel, {"bilges.keel": 0.9})
    top_heavy = replace(wet, unrecorded=Unrecorded((Weight(mass_t=8, lcg_m=9, vcg_m=7),)))
    dry = judged(vessel, top_heavy.changed({"bilges.keel": 0}), 1.1)
    assert dry.margin < min(judged(vessel, top_heavy, 1.1).margin - 0.1, 0)
    assert advised(vessel, wet).pumping == {"bilges.keel": Pumping.HELPS}
    assert advised(vessel, wet, other_causes=(top_heavy,)).pumping == {"bilges.keel": Pumping.HARMS}


def test_a_bilge_that_is_worse_nearly_empty_is_known_to_dip(vessel):
    deep = loaded(vessel, {"bilges.engine": 1.2})
    margins = [judged(vessel, deep.changed({"bilges.engine": level_m}), 1.1).margin for level_m in (1.2, 0.2, 0)]
    assert margins[1] < min(margins[0], 0) <= 0 < margins[2]
    assert advised(vessel, deep).pumping == {"bilges.engine": Pumping.DIPS}


def follow(rig):
    """The first advice, once it has been recorded as done."""
    snapshot = rig.advised()
    rig.apply(**snapshot["screen"]["done"])
    rig.run(5)
    return snapshot["advice"][0]


@pytest.mark.parametrize(
    ("feed", "amount", "words"),
    [
        ("doors.port", 1, "Shut Port hatch: back to green"),
        ("loads.pots", 11.2, " strings back: back to green"),
        (ICE, 4, "Slow down, and knock off the ice, all "),
    ],
)
def test_advice_that_is_recorded_as_done_leaves_what_it_said(boat, feed, amount, words):
    rig = Rig(full_seiner.fit_out(boat, sensor=""))
    rig.run(2)
    rig.apply("set", feed=feed, amount=amount, sure=True)
    rig.run(5)
    advice = follow(rig)
    assert words in advice["text"]
    assert (rig.amount(feed)[0], rig.snapshot["state"]) == (approx(advice["loading_after"][feed]), "safe")


def test_a_little_ice_is_named_although_other_work_restores_her(boat):
    rig = Rig(full_seiner.fit_out(boat, sensor=""))
    rig.run(2)
    for feed, amount in (("loads.deck", 12), (ICE, 0.01)):
        rig.apply("set", feed=feed, amount=amount, sure=True)
    rig.run(5)
    first, *_, last = rig.advised()["advice"]
    assert (first["action"], last["text"]) == ("stow", "Slow down, and knock off the ice.")


@pytest.mark.parametrize(("a_minute", "calls"), [(0, False), (0.1, True)])
def test_a_wet_bilge_is_pumped_and_help_is_called_once_the_water_gains(boat, a_minute, calls):
    edit(full_seiner.fit_out(boat) / "vessel.toml", "[-2.3, 2.3]", "[-1, 1]")  # too narrow to fail her
    rig = Rig(boat)
    rig.rate_hz = 1
    rig.run(2, bilge=full_seiner.level(0.2))
    rig.apply("set", feed="loads.hold", amount=15, sure=True)
    first = rig.run(90, bilge=full_seiner.level(0.2, a_minute, 2))["advice"][0]
    assert first["text"] == "Pump out Engine room." + " Call for help now." * calls
    assert (first["loading_after"], first["state_after"]) == ({"bilges.engine": 0}, None)
