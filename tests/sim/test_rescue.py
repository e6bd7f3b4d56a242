"""The crew of a loss, before a screen that says what the test tells it to."""

import math

import pytest
from pytest import approx

from bench.trials.trial import enters, over
from onboard.vessel.hull_cache import user_cache_dir
from sim.boat import Boat
from sim.fleet import CRABBER
from sim.rescue import Fate, Rescue
from sim.story import Chain, Leak, Scenario

# 2 m/s through a bore of 25 + 1.68·√(10.6 × 6.35) = 38.8 mm.
PUMPS_T_S = 1.025 * 2 * math.pi * 0.0388**2 / 4


@pytest.fixture(scope="module")
def boat():
    return Boat(user_cache_dir(), CRABBER)


def line(text, action=None, mass_t=None, follows=False, **loads_t):
    after = {f"loads.{key}": amount for key, amount in loads_t.items()}
    return {"alert": "a", "text": text, "action": action, "mass_t": mass_t, "follows": follows, "loading_after": after}


def sail(boat, scenes, chain, sounds_s, *advice, state="caution", **start):
    """Gives the story, and her truth at each second. The screen says the same from `sounds_s` on."""
    story, truths = Rescue(Scenario(CRABBER.usual.changed(start), scenes, design=CRABBER, chain=chain), boat), []
    while not story.finished:
        story.hear(["a"] if len(truths) >= sounds_s else [])
        truths.append(story.truth)
        story.advance(1, {"state": state, "advice": list(advice), "loading": []})
    return story, truths


@pytest.mark.parametrize(
    ("sounds_s", "text", "fate"),
    [
        (14, "Ease the throttle; let the gear run.", Fate.SAVED),
        (16, "Ease the throttle; let the gear run.", Fate.NOT_WARNED),
        (14, "Stop loading.", Fate.STILL_FAILS),
        (14, "Tell the installer.", Fate.NOT_WARNED),
    ],
)
def test_the_crew_need_five_seconds_and_do_only_what_they_are_told(boat, sounds_s, text, fate):
    story, _ = sail(boat, (over(20, rail_t=1.9), over(10)), Chain(0, 20), sounds_s, line(text))
    assert story.outcome(capsized=False).fate is fate


def test_an_alert_that_stood_before_the_trouble_is_no_warning(boat):
    story, _ = sail(boat, (over(10), over(20, rail_t=1.9)), Chain(10, 30), 2, line("Slacken the gear."))
    assert not story.outcome(capsized=False).warned


def test_the_pump_starts_after_a_minute_and_works_against_the_inflow_until_the_leak_is_shut(boat):
    scenes, chain = (over(1000, lazarette_t=5),), Chain(0, 1000, leak=Leak.CAN_BE_SHUT)
    story, truths = sail(boat, scenes, chain, 95, line("Pump."))
    expected_t = [0.005 * 160, 0.005 * 280 - 120 * PUMPS_T_S, 0.005 * 280 - 240 * PUMPS_T_S]
    assert [truths[time_s].lazarette_t for time_s in (160, 280, 400)] == approx(expected_t, abs=0.002)
    assert (story.outcome(capsized=False).fate, story.truth.lazarette_t) == (Fate.SAVED, 0)


@pytest.mark.parametrize(
    ("leak", "inflow_t_s", "text", "saved"),
    [
        (Leak.IN_THE_HULL, 0.002, "Pump.", True),
        (Leak.IN_THE_HULL, 0.005, "Pump. Clear the freeing ports.", False),
        (Leak.FROM_THE_DECK, 0.005, "Pump.", False),
        (Leak.FROM_THE_DECK, 0.005, "Pump. Clear the freeing ports.", True),
    ],
)
def test_a_leak_outlasts_the_story_and_she_is_not_saved_while_it_gains(boat, leak, inflow_t_s, text, saved):
    story, _ = sail(boat, (over(100, lazarette_t=100 * inflow_t_s),), Chain(0, 100, leak=leak), 20, line(text))
    assert story.outcome(capsized=False).saved is saved


def test_strings_are_shot_at_a_fifth_of_a_tonne_a_minute_and_no_other_plan_is_followed(boat):
    plans = line("Shoot 2 strings back", "shoot", 0.8, pots=1.2), line("Stow 1 t", "stow", 1.0, deck=0.0, hold=1.5)
    _, truths = sail(boat, (over(60),), Chain(0, 60), 0, *plans, pots_t=2.0, deck_t=1.0)
    assert [truths[time_s].pots_t for time_s in (65, 185, 305)] == approx([2.0, 1.6, 1.2])
    assert truths[-1].deck_t == 1.0


@pytest.mark.parametrize(("state", "fate"), [("danger", Fate.KEPT_IN_PORT), ("caution", Fate.NOT_WARNED)])
def test_red_keeps_her_at_the_quay_and_amber_does_not(boat, state, fate):
    scenes, chain = (over(30),), Chain(0, 30, sails_s=30)
    story, _ = sail(boat, scenes, chain, 0, line("Put no more on deck."), state=state, aloft_t=2.4)
    assert story.outcome(capsized=False).fate is fate


@pytest.mark.parametrize(("speed_kn", "fate"), [(5, Fate.SAVED), (7, Fate.SURFS)])
def test_before_the_sea_she_is_saved_only_below_the_speed_of_surf_riding(boat, speed_kn, fate):
    """1.8·√10.6 is 5.9 knots."""
    advice = line(f"Surf-riding risk: slow to {speed_kn} kn")
    story, _ = sail(boat, (over(30),), Chain(0, 30), 0, advice, speed_kn=8, sea_from_deg=70)
    assert story.outcome(capsized=False).fate is fate


def test_ice_builds_and_is_entered_after_the_work_has_stopped_until_she_slows(boat):
    scenes = over(300, ice_t=0.3), enters("set", feed="ice.allowance", amount=1), over(300)
    for text, ice_t, entered in (("Stop loading.", 0.4, 1), ("Slow down.", 0.125, 0)):
        story, entries = Rescue(Scenario(CRABBER.usual, scenes, design=CRABBER, chain=Chain(0, 600)), boat), []
        story.hear(["a"])
        for _ in range(400):
            entries += story.advance(1, {"state": "caution", "advice": [line(text)], "loading": []})
        assert (story.truth.ice_t, len(entries)) == (approx(ice_t), entered)


def test_a_fuel_valve_is_not_taken_for_a_fuel_tank():
    assert CRABBER.usual.changes_for({"valves.fuel": 0.0}) == {"fuel_cross_open": 0.0}
