"""The decisions that a snapshot carries for its screens."""

import math

import pytest
from pytest import approx

from onboard.monitor.views.shown_alerts import past_alert, shown_alert
from onboard.monitor.views.verdicts import verdicts
from onboard.words.translator import ENGLISH, Translator
from tests.support.common import box_with, carrying, judged
from tests.support.rig import Rig, run_jobs


@pytest.fixture
def rig(boat):
    return Rig(boat)


@pytest.mark.parametrize(
    ("keys", "least_gm_m", "least_gz_m"),
    [
        ("", 0.35, 0.20 * (1 - 0.02 * 4)),  # FAO allows a boat of 20 m less GZ
        ('rules = ["fao", "rd543"]\nboom_trawler = true\n', 0.35 * 1.2, 0.20 * 1.2),
        ("rules = []\n", None, None),
    ],
)
def test_the_least_gm_and_gz_are_the_strictest_of_what_binds_her(tmp_path, keys, least_gm_m, least_gz_m):
    vessel = box_with(tmp_path, replacing=[("lpp_m", f"{keys}lpp_m")])
    stiff, tender = judged(vessel), judged(vessel, carrying((40, 10, 0, 6.0)))
    found = verdicts(stiff, None)
    assert found["least_gm_m"] == approx(least_gm_m or stiff.stability.galician.gm_min_m)
    assert found["least_gz_m"] == approx(least_gz_m)
    assert (found["gm_passes"], found["sc_passes"]) == (True, True)
    assert (verdicts(tender, None)["gm_passes"], verdicts(tender, None)["sc_passes"]) == (False, False)


def test_a_boat_that_does_not_float_passes_nothing(box):
    found = verdicts(judged(box, carrying((900, 10, 0, 1.0))), None)
    assert (found["gm_passes"], found["sc_passes"], found["greatest_gz_m"]) == (False, False, None)


def alert(key="lift_heavy", priority="alarm", state="active", also=()):
    return {"key": key, "priority": priority, "state": state, "headline": "As logged", "detail": "", "also": also}


def advice(action, mass_t=None, follows=False, alert="lift_heavy"):
    after = {"loads.deck": 0.0} if mass_t else {}
    return {"alert": alert, "text": action, "action": action, "loading_after": after, "follows": follows}


@pytest.mark.parametrize(
    ("given", "links"),
    [
        ([advice("stow", 1), advice("press_up", 1, follows=True), advice("jettison", 2)], ["first", "then", "or"]),
        ([advice("stow", 1), advice("stop_loading"), advice("shelter")], ["first", "note", "or"]),
        ([advice("nothing"), advice("jettison", 2)], ["first", "then"]),
    ],
)
def test_advice_reads_on_with_then_or_with_or(given, links):
    lines = shown_alert(alert(), given, True, ENGLISH)["advice"]
    assert [line["link"] for line in lines] == links
    assert [line["text"] for line in lines if line["can_be_done"]] == [given[0]["text"]]


def test_only_the_first_advice_of_all_can_be_recorded_as_done():
    given = [advice("stow", 1, alert="stability_low"), advice("lower", 1)]
    assert shown_alert(alert(), given, True, ENGLISH)["advice"] == [
        {"text": "lower", "link": "first", "can_be_done": False}
    ]


def test_an_alert_names_only_those_that_add_to_it():
    shown = shown_alert(alert("tender_unsafe", also=["stability_low", "stability_near"]), [], False, ENGLISH)
    assert shown["also_headlines"] == ["Stability too low"]
    assert shown_alert(alert(also=["stability_low"]), [], False, ENGLISH)["also_headlines"] == []


@pytest.mark.parametrize(
    ("priority", "state", "colour", "asks_attention"),
    [
        ("alarm", "silenced", "danger", "danger"),
        ("alarm", "acknowledged", "danger", None),
        ("warning", "rectified", None, "caution"),
        ("caution", "active", "caution", None),
    ],
)
def test_an_alert_asks_for_a_key_until_it_is_acknowledged(priority, state, colour, asks_attention):
    shown = shown_alert(alert(priority=priority, state=state), [], False, ENGLISH)
    assert (shown["colour"], shown["asks_attention"]) == (colour, asks_attention)


def test_a_past_alert_is_in_the_screens_language_unless_it_is_unknown():
    spanish = Translator("es")
    headlines = [past_alert(alert(key) | {"time": ""}, spanish)["headline"] for key in ("lift_heavy", "from_later")]
    assert headlines == [spanish.say("Lift too heavy"), "As logged"]


def test_catch_can_be_stowed_once_it_is_on_deck_and_the_advised_amount_is_offered(rig):
    empty = rig.run(1)["screen"]["choices"]
    assert (empty["stow_routes"], empty["why_no_stow"]) == ([], "There is no catch on deck to stow.")
    assert empty["haul_places"] == [{"feed": "loads.deck", "do": "add"}, {"feed": "loads.hold", "do": "add"}]
    assert list(empty["settable"]) == ["tanks.water", "loads.hold", "loads.deck"]
    rig.apply("add", feed="loads.deck", amount=7, sure=True)
    snapshot = rig.advised()
    route = {"source": "loads.deck", "target": "loads.hold", "most_t": 7}
    assert snapshot["screen"]["choices"]["stow_routes"] == [route | {"advised_t": [snapshot["advice"][0]["mass_t"]]}]


def test_her_room_is_counted_to_amber_while_she_is_green_and_then_to_red(rig):
    rig.run(1)
    green = rig.advised()
    while rig.apply("add", feed="loads.deck", amount=0.25, sure=True)["state"] == "safe":
        pass
    for snapshot, until, key in ((green, "amber", "green_t"), (rig.advised(), "red", "red_t")):
        room_t = [limit["room_t"] for limit in snapshot["screen"]["limits"]]
        assert (snapshot["screen"]["room_until"], room_t) == (until, [limit[key] for limit in snapshot["limits"]])
        assert any(limit["green_t"] != limit["red_t"] for limit in snapshot["limits"])


def test_a_wind_sea_is_offered_at_one_in_twenty_and_her_place_in_it_is_marked(rig):
    height = rig.run(4, track="GPVTG,90,T,,M,10,N,,K")["screen"]["choices"]["wave_heights"][2]
    [tz_s] = [period["tz_s"] for period in height["periods"] if period["label"] == "Wind sea"]
    assert tz_s == round(math.sqrt(math.tau * 20 * height["hs_m"] / 9.81), 1)
    rig.apply("set_sea", hs_m=height["hs_m"], tz_s=tz_s, off_bow_deg=180)
    run_jobs(rig.monitor, rig.now_s)
    snapshot = rig.run(1)
    picture, found = snapshot["sea"]["picture"], snapshot["screen"]["hazard_map"]
    row, column = found["own_row"], found["own_column"]
    assert (picture["speeds_kn"][row], picture["off_bow_deg"][column]) == (10, 180)
    labels = {mode["number"]: mode["label"] for mode in snapshot["screen"]["failure_modes"]}
    assert (found["states"][row][column], labels[found["numbers"][row][column]]) == ("danger", "Surf-riding")
