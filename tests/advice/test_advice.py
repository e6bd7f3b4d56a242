"""Advice and limits, checked by doing what they say and assessing her afresh."""

import asyncio
import random
import time
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from onboard.advice.compute import compute_advice
from onboard.advice.situation import Situation
from onboard.criteria.assessment import assess
from onboard.daemon.adviser import Adviser
from onboard.logbook.recorder import Recorder
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from tests.support.common import append, box_with, edit, judged
from tests.support.rig import AT_SEA, IN_THE_RIA, Rig

WINGS = "\n".join(
    f"""
    [tanks.fuel_{side}]
    box_m = [[9, 12], {y_m}, [1, 2]]
    density_t_m3 = 0.85
    [loads.pound_{side}]
    kind = "deck"
    position_m = [7, {sum(y_m) / 2}, 3.1]
    max_t = 6
    """
    for side, y_m in (("p", [-2.3, -1.3]), ("s", [1.3, 2.3]))
)
DOUBLE_BOTTOM = "[tanks.ballast]\nbox_m = [[7, 11], [-2, 2], [0.3, 0.9]]\ndensity_t_m3 = 1.025"


@pytest.fixture
def seiner_with(boat):
    def build(*more):
        append(boat / "vessel.toml", "\n".join(more))
        return read_vessel(boat / "vessel.toml", boat / "data/cache")

    return build


def loaded(vessel, **amounts):
    return Loading(
        {key: amounts.get(key, 0.0) for key in vessel.tanks}, {key: amounts.get(key, 0.0) for key in vessel.loads}
    )


def advice_and_limits(vessel, loading, **situation):
    now = judged(vessel, loading, cmo=1.1)
    return compute_advice(Situation(now, now.state, 10.0, **situation))


def kinds(plan):
    return [step.action.kind for step in (*plan.steps, *plan.others)]


def at_random(vessel, draw):
    tanks = {key: draw.choice([0, 100, draw.uniform(1, 97)]) for key in vessel.tanks}
    loads = {key: draw.choice([0, load.max_t, draw.uniform(0, load.max_t)]) for key, load in vessel.loads.items()}
    return loaded(vessel, **tanks, **loads | {"hook": loads["hook"] * (draw.random() < 0.4)})


def test_every_step_does_what_it_promises_and_is_never_worse_on_the_way(seiner_with, example):
    draw, seen = random.Random(3), set()
    for vessel in [seiner_with(WINGS, DOUBLE_BOTTOM)] * 30 + [example] * 15:
        loading = at_random(vessel, draw)
        plan = advice_and_limits(vessel, loading).plan
        for step in plan.steps:
            way = [
                judged(vessel, loading.changed(step.action.leaves(t)), 1.1)
                for t in np.linspace(0, step.mass_t, 2 if step.action.kind == "lower" else 21)
            ]
            assert way[-1].state.gravity <= step.state.gravity
            assert all(stage.state.gravity <= way[0].state.gravity for stage in way)
            assert way[-1].margin >= way[0].margin - 1e-6
            assert min(stage.margin for stage in way) >= way[0].margin - (
                0.01 if step.action.kind == "press_up" else 1e-6
            )
            moved_t = way[0].mass.displacement_t - way[-1].mass.displacement_t
            assert abs(moved_t) == approx(0 if step.action.sources and step.action.targets else step.mass_t, abs=1e-3)
            assert all(percent <= 100 + 1e-6 for percent in way[-1].loading.tanks_percent.values())
            loading = way[-1].loading
            seen.add(step.action.kind)
    assert seen >= {"lower", "stow", "shift", "press_up", "jettison"}


def test_two_pounds_are_cleared_together_and_recorded_as_one_entry(seiner_with, boat):
    seiner_with(WINGS)
    rig = Rig(boat)
    for side in "ps":
        rig.apply("set", feed=f"loads.pound_{side}", amount=5.5)
    rig.run(2)
    snapshot = rig.advised()
    assert "from pound_p and pound_s to Fish hold" in snapshot["advice"][0]["text"]
    after = rig.apply(**snapshot["screen"]["done"])["assessment"]
    assert (after["list_deg"], after["displacement_t"]) == approx(
        (0, snapshot["assessment"]["displacement_t"]), abs=0.01
    )
    assert rig.run(4)["state"] == snapshot["advice"][0]["state_after"]
    assert rig.apply("undo")["loading"] == snapshot["loading"]


def test_it_stows_no_more_than_it_must(seiner):
    [step] = advice_and_limits(seiner, loaded(seiner, fuel=60, deck=16)).plan.steps
    enough_t = next(
        t / 10
        for t in range(161)
        if judged(seiner, loaded(seiner, fuel=60, deck=16 - t / 10, hold=t / 10), 1.1).margin >= 0.13
    )
    assert (step.action.kind, step.mass_t, step.state) == ("stow", approx(enough_t), "safe")


def test_twin_booms_are_lowered_together(seiner_with):
    booms = (
        f'[loads.{side}]\nkind = "hanging"\nposition_m = [7, {y_m}, 7]\nmax_t = 3'
        for side, y_m in (("p", -5), ("s", 5))
    )
    vessel = seiner_with(*booms)
    [step] = advice_and_limits(vessel, loaded(vessel, fuel=60, p=2.5, s=2.5)).plan.steps
    assert (step.action.kind, step.mass_t, step.state) == ("lower", 5, "safe")


def test_in_danger_the_load_comes_down_first(seiner):
    plan = advice_and_limits(seiner, loaded(seiner, fuel=60, deck=16, hook=0.5)).plan
    assert [(step.action.kind, step.state) for step in plan.steps] == [("lower", "danger"), ("stow", "safe")]


def test_a_slack_tank_is_pressed_up_but_an_empty_one_is_not_flooded(seiner_with):
    vessel = seiner_with(DOUBLE_BOTTOM)
    tender = {"fuel": 100, "hold": 20, "deck": 12}
    empty, pressed = (judged(vessel, loaded(vessel, ballast=percent, **tender), 1.1) for percent in (0, 100))
    assert pressed.stability.calm.gm_m > empty.stability.calm.gm_m  # so it tempts
    assert "press_up" not in kinds(advice_and_limits(vessel, empty.loading).plan)
    assert "press_up" in kinds(advice_and_limits(vessel, loaded(vessel, fuel=100, hold=20, deck=2, ballast=80)).plan)


@pytest.mark.parametrize(
    ("gm_m", "hook_t", "explained", "crosses"),
    [(0.3, 0, True, True), (-0.02, 0, True, False), (0.3, 0.5, True, False), (0.3, 0, False, False)],
)
def test_weight_goes_across_only_for_a_plain_list(tmp_path, box, gm_m, hook_t, explained, crosses):
    vcg_m = judged(box).stability.calm.immersed.km_m - gm_m
    hook = '[loads.hook]\nkind = "hanging"\nposition_m = [10, 3, 3]\nmax_t = 3'
    vessel = box_with(
        tmp_path,
        WINGS.replace("max_t", 'use = "gear"\nmax_t') + hook,
        [(f"vcg_m = {box.spec.lightship.vcg_m}", f"vcg_m = {vcg_m}")],
    )
    loading = loaded(vessel, pound_s=5, hook=hook_t)
    levelled = judged(vessel, loading.changed({"loads.pound_s": 2.5, "loads.pound_p": 2.5}))
    assert levelled.stability.galician.sc > judged(vessel, loading).stability.galician.sc  # so it tempts
    plan = advice_and_limits(vessel, loading, heel_is_explained=explained).plan
    assert any(step.action.kind == "shift" for step in (*plan.steps[:1], *plan.others)) == crosses


def test_fuel_is_never_pumped_overboard_and_water_on_deck_is_never_stowed(seiner_with):
    well = '[loads.well]\nkind = "deck"\nuse = "water"\nbulk = true\nmax_t = 30\ndensity_t_m3 = 1.025'
    vessel = seiner_with(well, "box_m = [[2, 9], [-2.6, 2.6], [2.7, 3.5]]")
    assert kinds(advice_and_limits(vessel, loaded(vessel, fuel=50, well=6)).plan) == ["drain"]
    assert "empty" not in kinds(advice_and_limits(vessel, loaded(vessel, fuel=5, hold=20, deck=14)).plan)


def test_limits_agree_with_loading_her_a_little_at_a_time(seiner, example):
    draw, binding = random.Random(5), 0
    for vessel in [seiner, example] * 4:
        loading = at_random(vessel, draw).changed({"loads.hook": 0, "loads.deck": draw.uniform(0, 6)})
        for limit in advice_and_limits(vessel, loading).limits:
            start_t, is_lift = loading.amounts[limit.feed], limit.feed == "loads.hook"

            def passes(more_t, least, homeward, feed=limit.feed, start_t=start_t, vessel=vessel, loading=loading):
                now = loading.changed({feed: start_t + more_t})
                fuel = {f"tanks.{key}": percent for key, percent in now.tanks_percent.items() if key != "ballast"}
                stages = [
                    now.changed({key: min(percent, most) for key, percent in fuel.items()}) for most in (97.9, 10)
                ]
                return judged(vessel, now, 1.1).margin >= least and not (
                    homeward and any(judged(vessel, s, 1.1).margin < 0 for s in stages)
                )

            for found_t, least in ((limit.green_t, 0.1), (limit.red_t, 0.0)):
                assert found_t == 0 or all(passes(t, least, not is_lift) for t in np.linspace(0, found_t, 6))
                assert found_t == limit.most_t or not passes(found_t + 0.1, least, not is_lift)
                binding += 0 < found_t < limit.most_t
    assert binding > 10


def test_the_heaviest_lift_of_a_stiff_box_heels_it_7_degrees(tmp_path):
    """Wall-sided: tan θ · (GM + BM·tan²θ/2) = w·y/Δ."""
    hook = '\n[loads.hook]\nkind = "hanging"\nposition_m = [10, 5, 3]\nmax_t = 30\n'
    vessel = box_with(tmp_path, hook)
    spec, heels = vessel.spec, []
    for mass_t in np.arange(0.5, 30, 0.5):
        found = judged(vessel, loaded(vessel, hook=mass_t))
        weight_t = spec.lightship.mass_t + mass_t
        draught_m = weight_t / 1.025 / spec.lpp_m / spec.beam_m
        bm_m = spec.beam_m**2 / 12 / draught_m
        gm_m = draught_m / 2 + bm_m - (spec.lightship.mass_t * spec.lightship.vcg_m + 3 * mass_t) / weight_t
        heel_rad = np.arctan(max(np.roots([bm_m / 2, 0, gm_m, -5 * mass_t / weight_t]).real))
        left_m = (spec.depth_m - draught_m) * np.cos(heel_rad) - spec.beam_m / 2 * np.sin(heel_rad)
        if left_m > 0:
            heel, freeboard, _ = found.stability.lifting
            assert (heel.value, freeboard.value) == approx((np.degrees(heel_rad), left_m), abs=0.02)
            assert heel.passes == (heel.value <= 7 or (heel.value <= 10 and left_m >= 0.3))
            heels.append(heel.passes)
    assert sum(before != after for before, after in pairwise(heels)) == 1


@pytest.fixture
def rig(boat):
    rig = Rig(boat)
    rig.run(2, position=AT_SEA)
    return rig


def texts(rig):
    return [advice["text"] for advice in rig.advised()["advice"]]


def test_the_words_give_the_amount_and_the_effect_and_one_key_records_them(rig):
    rig.apply("set", feed="loads.deck", amount=10, sure=True)
    snapshot = rig.advised()
    best = snapshot["advice"][0]
    boxes = round(best["mass_t"] / 0.02)
    assert best["text"] == f"Stow {best['mass_t']:.1f} t ({boxes} boxes) from deck in the hold: back to green"
    rig.apply(**snapshot["screen"]["done"])
    assert (rig.run(4)["state"], rig.amount("loads.hold")[0]) == ("safe", approx(2 + best["mass_t"]))


def test_green_is_not_promised_while_a_sensor_is_lost(rig):
    rig.run(12, position=None)
    rig.apply("set", feed="loads.deck", amount=10, sure=True)
    assert texts(rig)[0].endswith("back to amber")


def test_it_says_so_when_nothing_restores_her(boat):
    edit(boat / "vessel.toml", "vcg_m = 2.25", "vcg_m = 2.85")
    rig = Rig(boat)
    assert rig.run(2)["state"] == "danger"
    assert texts(rig)[0].startswith("Nothing aboard restores her")
    rig.run(1, hook=500)
    assert [text.split()[0] for text in texts(rig)[:2]] == ["Lower", "Nothing"]


def test_shelter_is_offered_where_she_would_pass_there(boat):
    edit(boat / "vessel.toml", "[hull]", "rules = []\n[hull]")
    rig = Rig(boat)
    rig.run(2, position=AT_SEA)
    rig.apply("set", feed="loads.hold", amount=20, sure=True)
    while rig.apply("add", feed="loads.deck", amount=0.25, sure=True)["state"] != "danger":
        pass
    [shelter] = [advice for advice in rig.advised()["advice"] if advice["action"] == "shelter"]
    assert "Ría de Vigo, 8.4 miles off" in shelter["text"]  # 11.4′ of longitude at 42° N, to a line 8° off north
    assert rig.run(35, position=IN_THE_RIA)["state"] == shelter["state_after"]


def test_advice_for_a_boat_that_she_no_longer_is_is_not_shown(rig):
    assert rig.advised()["limits"]
    snapshot = rig.apply("set", feed="loads.deck", amount=16, sure=True)
    assert (snapshot["limits"], snapshot["advice"][0]["text"]) == (None, "Stop loading. Lower any lift.")
    rig.advised()
    assert [rig.apply("add", feed="loads.deck", amount=t)["advice"][0]["action"] for t in (0.3, 2)] == ["stow", None]


def test_she_is_warned_before_she_leaves_the_ria_and_not_on_her_way_in(boat):
    edit(boat / "vessel.toml", "[hull]", "rules = []\n[hull]")
    rig = Rig(boat)
    rig.run(35, position=IN_THE_RIA)
    rig.apply("set", feed="loads.hold", amount=20, sure=True)
    while rig.apply("add", feed="loads.deck", amount=0.25, sure=True)["assessment"]["galician"]["max_cmo"] > 1.08:
        pass

    def steaming(minutes_west, knots):
        began_s = rig.now_s
        return lambda now_s: f"GPGLL,4212.000,N,008{minutes_west + knots * (now_s - began_s) / 3600 / 0.741:06.3f},W"

    rig.run(90, position=steaming(52, -9))
    rig.apply("acknowledge")
    assert (rig.run(30)["state"], rig.alerts) == ("safe", {})
    snapshot = rig.run(60, position=steaming(51.6, 9))
    assert (snapshot["state"], snapshot["assessment"]["ground"]["cmo"], rig.alerts) == (
        "safe",
        0.9,
        {"fails_ahead": "active"},
    )
    assert "Inside the baseline, in 6 min" in snapshot["alerts"][0]["detail"]  # 0.92 miles to the line, at 9 knots
    assert texts(rig)[0] == "Stay in sheltered water."


def test_she_is_warned_that_she_would_fail_with_her_fuel_burnt(rig):
    rig.run(12, fuel="IIXDR,E,100,P,FUEL#0")
    while "fails_homeward" not in rig.alerts:
        rig.apply("add", feed="loads.deck", amount=0.25, sure=True)
        assert rig.run(2.2)["state"] != "danger"
    assert (rig.snapshot["passes_homeward"], texts(rig)[0][-15:]) == (False, "she then passes")
    rig.apply("set", feed="tanks.water", amount=10)
    assert rig.run(12, fuel="IIXDR,E,10,P,FUEL#0")["state"] == "danger"


def test_the_adviser_stands_still_while_a_reading_waits(boat, monkeypatch):
    async def tried_before_and_after():
        recorder, waiting = Recorder(Rig(boat).installation, None), ["a lift"]
        recorder.step()
        adviser = Adviser(recorder, lambda: None, lambda: asked.set() or bool(waiting))
        advising, asked = asyncio.create_task(adviser.run()), asyncio.Event()
        await asked.wait()
        await asyncio.sleep(0.1)
        before = len(tried)
        waiting.clear()
        adviser.go_on()
        while recorder.monitor.latest_advice is None:
            await asyncio.sleep(0.01)
        advising.cancel()
        return before, len(tried)

    tried = []
    monkeypatch.setattr("onboard.advice.situation.assess", lambda *given: tried.append(given) or assess(*given))
    before, after = asyncio.run(tried_before_and_after())
    assert before == 0 < after


def test_the_adviser_tries_one_loading_at_most_for_each_turn_of_the_daemons_loop(boat, monkeypatch):
    async def tried_in_each_turn():
        recorder, counts = Recorder(Rig(boat).installation, None), []
        recorder.step()
        advising = asyncio.create_task(Adviser(recorder, lambda: None, lambda: False).run())
        while recorder.monitor.latest_advice is None:
            before = len(tried)
            await asyncio.sleep(0)
            time.sleep(0.02)  # as in a step of the monitor
            counts.append(len(tried) - before)
        advising.cancel()
        return counts

    tried = []
    monkeypatch.setattr("onboard.advice.situation.assess", lambda *given: tried.append(given) or assess(*given))
    counts = asyncio.run(tried_in_each_turn())
    assert len(tried) > 10
    assert max(counts) <= 2  # one may be left over from the turn before
