"""Entries, undo, the deck scale, and counting no weight twice."""

import math

import pytest
from pytest import approx

from onboard.monitor.commands import QueryError, RefusedError
from tests.support.common import append
from tests.support.rig import SCALE, Rig

STEAMING, WORKING, MOORED = (f"GPVTG,215.0,T,,M,{knots},N,,K,A" for knots in (9.0, 2.0, 0.1))


def with_scale(boat, feeds):
    append(
        boat / "monitor.toml",
        f'[[serial]]\nport = "{SCALE}"\nprotocol = "scale"\n[[sensors]]\nfeeds = "{feeds}"\nport = "{SCALE}"',
    )
    rig = Rig(boat)
    rig.run(2, scale=0)
    return rig


@pytest.fixture
def rig(boat):
    rig = Rig(boat)
    rig.run(2)
    return rig


def catch_t(rig):
    """On deck, and in the hold, which starts with 2 t."""
    return rig.amount("loads.deck")[0], rig.amount("loads.hold")[0]


def stow(rig, mass_t, **more):
    rig.apply("move", source="loads.deck", target="loads.hold", mass_t=mass_t, **more)


def test_a_trip_is_entered_and_undone_step_by_step_across_a_restart(rig):
    rig.apply("set_box", box_kg=12)
    rig.apply("add", feed="loads.deck", amount=3)
    stow(rig, 2)
    assert rig.apply("land")["screen"]["undo"] == "Fish hold - 4.00 t; Catch on deck - 1.00 t"
    rig = rig.restarted()
    assert (rig.run(2)["box_kg"], catch_t(rig)) == (12, (0, 0))
    for expected_t in [(1, 4), (3, 2), (0, 2)]:
        rig.apply("undo")
        assert catch_t(rig) == expected_t
    with pytest.raises(RefusedError, match="nothing to undo"):
        rig.apply("undo")


def test_a_choice_of_ground_and_an_entry_for_a_lost_sensor_are_undone_too(rig):
    rig.apply("choose_ground", name="Ría de Arousa")
    assert rig.apply("undo")["assessment"]["ground"] == {"name": None, "cmo": 1.1}
    rig.run(6, hook=None)
    rig.apply("set", feed="loads.hook", amount=0)
    rig.apply("undo")
    assert rig.amount("loads.hook") == (5, "assumed")


@pytest.mark.parametrize(
    ("entry", "doubt"),
    [
        ({"do": "add", "feed": "loads.deck", "amount": 9}, "a great deal"),
        ({"do": "set", "feed": "loads.hold", "amount": 21}, "meant for 20.00 t"),
        ({"do": "add", "feed": "loads.deck", "amount": 0.5}, "the same a moment ago"),
        ({"do": "set", "feed": "tanks.water", "amount": 90}, "would fill while she is under way"),
        ({"do": "land"}, "takes 2.50 t of catch off her"),
    ],
)
def test_an_unlikely_entry_changes_nothing_until_the_skipper_is_sure(rig, entry, doubt):
    rig.apply("set", feed="tanks.water", amount=20)
    rig.apply("add", feed="loads.deck", amount=0.5)
    before = rig.run(2, speed=STEAMING)["loading"]
    with pytest.raises(QueryError, match=doubt):
        rig.apply(**entry)
    assert rig.run(0.2)["loading"] == before
    assert rig.apply(**entry, sure=True)["loading"] != before


@pytest.mark.parametrize(("kind", "use"), [("deck", "gear"), ("hold", "gear"), ("hold", "water")])
def test_a_great_weight_is_queried_whatever_it_is(boat, kind, use):
    """Her lightship is 78 t."""
    append(boat / "vessel.toml", f'[loads.more]\nkind = "{kind}"\nuse = "{use}"\nposition_m = [8, 0, 2]\nmax_t = 20')
    rig = Rig(boat)
    rig.run(2, speed=STEAMING)
    with pytest.raises(QueryError, match=r"12\.00 t at once"):
        rig.apply("add", feed="loads.more", amount=12)
    rig.apply("add", feed="loads.more", amount=7.7)
    rig.apply("set", feed="loads.more", amount=7)
    with pytest.raises(QueryError, match=r"takes 1\.00 t off her"):
        rig.apply("set", feed="loads.more", amount=6)
    assert rig.amount("loads.more")[0] == 7


def test_a_great_weight_in_a_tank_is_queried_by_its_tonnes(boat):
    append(boat / "vessel.toml", "[tanks.ballast]\nbox_m = [[7, 11], [-2, 2], [0.3, 0.9]]\ndensity_t_m3 = 1.025")
    rig = Rig(boat)
    rig.run(2)
    with pytest.raises(QueryError, match=rf"{4 * 4 * 0.6 * 1.025:.2f} t at once"):
        rig.apply("set", feed="tanks.ballast", amount=100)
    rig.apply("set", feed="tanks.ballast", amount=75)
    assert rig.amount("tanks.ballast")[0] == 75


def test_an_odd_box_is_queried_and_undo_takes_back_only_what_was_shown(rig):
    with pytest.raises(QueryError, match="unusual weight"):
        rig.apply("set_box", box_kg=2)
    shown = rig.apply("set_box", box_kg=2, sure=True)["screen"]["entries"]
    rig.apply("add", feed="loads.deck", amount=1)
    with pytest.raises(RefusedError, match="Something else"):
        rig.apply("undo", number=shown)
    assert [rig.apply("undo")["box_kg"] for _ in range(2)] == [2, 20]


def test_more_cannot_be_stowed_than_is_on_deck(rig):
    rig.apply("add", feed="loads.deck", amount=1)
    with pytest.raises(RefusedError, match="cannot hold"):
        stow(rig, 1.5, sure=True)
    assert catch_t(rig) == (1, 2)


def ramp(rig, from_kg, to_kg, seconds):
    began_s = rig.now_s
    return lambda now_s: from_kg + (to_kg - from_kg) * min((now_s - began_s) / seconds, 1)


@pytest.mark.parametrize("entered_first", [True, False])
def test_catch_stowed_from_a_weighed_deck_counts_once_whenever_it_is_entered(boat, entered_first):
    rig = with_scale(boat, "loads.deck")
    rig.run(45, scale=6000)
    if entered_first:
        stow(rig, 4)
        rig = rig.restarted()
    falling = ramp(rig, 6000, 2000, 100)
    for _ in range(75):
        rig.advance(2, scale=falling)
        assert sum(catch_t(rig)) <= 8.3  # the sensor cannot tell the last few per cent
    if not entered_first:
        stow(rig, 4)
    assert catch_t(rig) == approx((2, 6))
    with pytest.raises(QueryError, match="has only"):
        stow(rig, 3.5)
    rig.apply("undo")
    assert catch_t(rig) == approx((2, 2))


def test_entered_catch_leaves_the_deck_only_as_the_hold_is_seen_to_take_it(boat):
    rig = with_scale(boat, "loads.hold")
    rig.apply("add", feed="loads.deck", amount=5)
    stow(rig, 5)
    rig.run(30)
    assert catch_t(rig) == (5, 0)
    rig.run(150, scale=ramp(rig, 0, 5000, 100))
    assert catch_t(rig) == approx((0, 5))


def weigh(rig, count, kg=20.0):
    """Each box lands with a bump, and swings as she heaves."""
    for _ in range(count):
        rig.advance(0.4, scale=1.6 * kg)
        rig.advance(6, scale=lambda now_s: kg * (1 + 0.2 * math.sin(math.tau * now_s / 3)))
        rig.advance(1, scale=0.3)


def test_a_deck_scale_counts_each_box_once(boat):
    rig = with_scale(boat, "boxes.deck")
    weigh(rig, 10)
    for glitch in (300, 0):  # one wild sample on an empty scale, and one dropped under a box
        rig.run(2, scale=20 * (glitch == 0))
        rig.run(0.2, scale=glitch)
        rig.run(2, scale=20 * (glitch == 0))
    rig = rig.restarted()  # with that box still on it
    rig.run(2)
    rig.run(2, scale=0)
    assert catch_t(rig) == (approx(11 * 0.02, abs=0.008), 2)


@pytest.mark.parametrize(
    ("feeds", "expected_t"), [("boxes.deck", [(0.2, 2), (0.3, 2)]), ("boxes.hold", [(0.1, 2.1), (0, 2.3)])]
)
def test_boxes_weighed_are_first_taken_from_the_haul_that_was_entered(boat, feeds, expected_t):
    rig = with_scale(boat, feeds)
    rig.apply("add", feed="loads.deck", amount=0.2)
    for count, expected in zip((5, 10), expected_t, strict=True):
        weigh(rig, count)
        assert catch_t(rig) == approx(expected, abs=0.012)
    with pytest.raises(QueryError, match="scale is counting"):
        rig.apply("add", feed=feeds.replace("boxes", "loads"), amount=0.3)


def test_a_lost_deck_scale_is_amber_and_leaves_entry_open(boat):
    rig = with_scale(boat, "boxes.deck")
    assert (rig.run(11, scale=None)["state"], rig.alerts) == ("caution", {"sensor_lost": "active"})
    rig.apply("add", feed="loads.deck", amount=1)
    assert catch_t(rig) == (1, 2)


def minutes(rig, count, **says):
    rig.run(1, **says)
    for _ in range(count * 15):
        rig.now_s += 3.8
        rig.advance(0.2)
    return rig.alerts


@pytest.mark.parametrize("fishing", [{"speed": WORKING}, {"hook": 300}], ids=str)
def test_fishing_with_nothing_entered_brings_a_reminder(rig, fishing):
    assert minutes(rig, 25, **fishing) == {}
    assert minutes(rig, 11, speed=STEAMING, hook=0) == {"catch_unrecorded": "active"}
    assert (rig.snapshot["state"], rig.snapshot["screen"]["sound"]["tones"]) == ("caution", 0)
    assert rig.apply("acknowledge", by="button")["state"] == "caution"
    rig.apply("add", feed="loads.deck", amount=0.2)
    assert minutes(rig, 30) == {}


def test_neither_lying_in_port_nor_a_long_tow_brings_one(rig):
    assert minutes(rig, 60, speed=MOORED) == minutes(rig, 15, speed=STEAMING) == minutes(rig, 200, speed=WORKING) == {}


def test_catch_that_leaves_a_weighed_deck_unentered_brings_one(boat):
    rig = with_scale(boat, "loads.deck")
    rig.run(45, scale=3000)
    rig.run(80, scale=ramp(rig, 3000, 0, 30))
    assert minutes(rig, 6) == {"catch_unrecorded": "active"}
    [route] = rig.snapshot["screen"]["choices"]["stow_routes"]
    assert route["most_t"] == approx(3, abs=0.1)
    assert (rig.apply("acknowledge")["state"], minutes(rig, 6)) == ("safe", {})


def test_what_went_straight_into_a_weighed_hold_pays_for_no_later_stow(boat):
    rig = with_scale(boat, "loads.hold")
    rig.run(100, scale=ramp(rig, 0, 9000, 50))
    rig.apply("add", feed="loads.deck", amount=9, sure=True)
    stow(rig, 9)
    assert (rig.run(30)["state"], catch_t(rig)) == ("danger", (9, 9))


@pytest.mark.parametrize("mishap", ["the sensor dies", "a restart"])
def test_a_stow_that_the_sensor_did_not_see_still_reaches_the_hold(boat, mishap):
    rig = with_scale(boat, "loads.deck")
    rig.run(45, scale=5000)
    stow(rig, 5)
    if mishap == "a restart":
        rig = rig.restarted()
        rig.run(45, scale=0)
    else:
        rig.run(11, scale=None)
        rig.apply("set", feed="loads.deck", amount=0)
    assert catch_t(rig) == approx((0, 7))


def test_undo_takes_off_no_more_than_was_added(boat):
    rig = with_scale(boat, "loads.deck")
    rig.run(45, scale=5000)
    stow(rig, 5)
    rig.apply("set", feed="loads.hold", amount=2.5)
    for _ in range(2):
        rig.apply("undo")
    assert catch_t(rig) == (5, 2)


def test_a_hold_entered_outright_answers_for_what_left_the_deck(boat):
    rig = with_scale(boat, "loads.deck")
    rig.run(45, scale=5000)
    rig.run(80, scale=ramp(rig, 5000, 0, 30))
    assert "catch_unrecorded" in rig.alerts  # too much to wait for
    rig.apply("add", feed="loads.hold", amount=5)
    assert "catch_unrecorded" not in minutes(rig, 6)


def test_slush_on_the_scale_stops_no_count_and_undo_keeps_what_was_weighed(boat):
    rig = with_scale(boat, "boxes.deck")
    rig.apply("add", feed="loads.deck", amount=1)
    for slush_kg in (3, 3, 4, 6, 6, 7, 7, 7, 0, 0):
        rig.run(2, scale=slush_kg)
        rig.run(3, scale=slush_kg + 20)
    rig.run(1, scale=0)
    rig.apply("undo")
    assert catch_t(rig) == (approx(0.2, abs=0.01), 2)


def test_a_haul_entered_as_stowed_and_then_weighed_counts_once(boat):
    rig = with_scale(boat, "boxes.hold")
    rig.apply("add", feed="loads.deck", amount=0.2)
    stow(rig, 0.2)
    weigh(rig, 10)
    assert catch_t(rig) == approx((0, 2.2), abs=0.012)


def test_landing_with_the_derrick_brings_no_reminder_and_a_restart_ends_none(rig):
    rig.run(1, speed=MOORED)
    rig.apply("land")
    assert minutes(rig, 5, hook=200) == minutes(rig, 11, hook=0) == {}
    minutes(rig, 25, speed=WORKING)
    minutes(rig, 11, speed=STEAMING)
    assert rig.restarted().run(2)["state"] == "caution"
