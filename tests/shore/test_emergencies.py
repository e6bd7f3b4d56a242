"""Which calls her messages give, and in what words."""

import json
import shutil

import pytest

from onboard.shore import backlog, emergencies, pages
from onboard.shore.calls import queue
from onboard.shore.calls.queue import FLEET, Call
from onboard.shore.calls.text import worded
from onboard.shore.fleet import boat, fleet
from onboard.shore.intake import store
from onboard.shore.opening import opened
from onboard.ui.theme import Theme
from onboard.words.translator import ENGLISH, LANGUAGES, Translator
from tests.support.common import TESTS
from tests.support.shore_rig import ALARM, Boat, at_work, parcel, sent, state

WATER = {"feed": "bilges.engine", "name": "Engine room", "level_m": 0.4, "is_measured": True, "mass_t": 9.0}
GAINS = WATER | {"rise_t_min": 1.3, "gains": True, "fails_in_min": 22.0}
WET = ALARM | {"key": "bilge_high", "priority": "warning"}
STATES = {
    "gaining": state("caution", floods=[GAINS], alerts=[WET | {"key": "water_gaining"}]),
    "sinking": state("danger", floods=[GAINS], alerts=[ALARM | {"key": "flooding"}]),
    "wet": state("caution", floods=[WATER | {"rise_t_min": None, "gains": False, "fails_in_min": None}], alerts=[WET]),
    "ignored": state("caution", alerts=[WET | {"priority": "alarm"}]),
    "heeling": state("danger", alerts=[ALARM | {"key": "heel"}, ALARM]),
}


@pytest.fixture
def file(tmp_path):
    with opened(str(tmp_path / "fleet.sqlite"), create=True) as db:
        yield db


def clocked(db, monkeypatch):
    """Gives a function that lets seconds pass, and does a collector's chores."""
    now_s = [1_800_000_000.0]
    monkeypatch.setattr(db, "now_s", lambda: now_s[0])
    emergencies.enrol(db, {"owner": [FLEET]})

    def wait(seconds, joined_s_ago=1000):
        now_s[0] += seconds
        emergencies.review(db, now_s[0] - joined_s_ago)
        backlog.summarise(db)

    return wait


def taken(db, recipient="owner"):
    found = []
    while claims := queue.claim(db, [recipient]):
        queue.sent(db, claims[0])
        found += claims
    return found


def kinds(db, recipient="owner"):
    return " ".join(claim.call.kind for claim in taken(db, recipient))


def alarm(seq, time, word="active", key="stability_low"):
    return {"seq": seq, "time": f"2026-03-01T{time}Z", "kind": "alert", **ALARM, "key": key, "state": word}


@pytest.mark.parametrize(
    ("story", "calls"),
    [
        ("safe caution unknown wet lost 99 safe stopped 9", ""),
        ("safe danger danger heeling 5 caution safe danger", "emergency over emergency"),
        ("gaining gaining sinking gaining wet unknown wet", "emergency emergency"),
        ("sinking gaining safe", "emergency over"),
        ("wet ignored caution", "emergency over"),
        ("danger lost 2 99 99 danger safe", "emergency silent heard over"),
        ("danger 25", "emergency"),
        ("danger 35 safe", "emergency silent over"),
        ("gaining lost 2", "emergency silent"),
        ("danger lost 0 danger 2", "emergency"),
        ("danger lost 2 danger lost 9 danger lost 9 danger lost 31", "emergency silent heard silent"),
        ("danger stopped 2 unknown 2 safe", "emergency off over"),
        ("danger unknown 2 danger unknown lost 2", "emergency silent"),
    ],
)
def test_each_turn_of_an_emergency_gives_one_call_however_often_it_is_told(file, monkeypatch, story, calls):
    wait, connection = clocked(file, monkeypatch), 1
    for number, word in enumerate(story.split()):
        if word.isdigit():
            wait(int(word))
        elif word in ("lost", "stopped"):
            store(file, [sent("link", link=word, connection=connection)] * 2)
            connection += 1
        else:
            store(file, [sent("state", number=number, connection=connection, **STATES.get(word) or state(word))] * 2)
    assert kinds(file) == calls


def test_a_danger_that_is_over_within_one_batch_is_still_called(db):
    emergencies.enrol(db, {"owner": [FLEET]})
    store(db, [sent("state", number=number, **state(word)) for number, word in enumerate(["danger", "safe"])])
    assert kinds(db) == "emergency over"


def test_a_boat_that_is_found_silent_is_one_call_and_a_brokers_restart_is_none(file, monkeypatch):
    wait = clocked(file, monkeypatch)
    store(file, [sent("link", "other", 50, link="lost"), sent("state", "other", 60, **state("danger"))])
    store(file, [sent("state", **state("danger")), sent("link", link="lost")])
    wait(5, joined_s_ago=3)
    assert sorted(kinds(file).split()) == ["emergency", "silent"]
    wait(10, joined_s_ago=13)
    assert kinds(file) == "silent"


def test_a_danger_that_the_last_release_stored_is_called_once(tmp_path):
    with opened(str(shutil.copy(TESTS / "released/0.1.0/files/shore.sqlite", tmp_path)), create=True) as db:
        for _ in range(2):
            emergencies.enrol(db, {"owner": [FLEET]})
            emergencies.review(db, db.now_s())
        [claim] = taken(db)
        assert "Ardora (ardora) fell silent" in worded(claim.call, ENGLISH, db.now_s()).body


def test_each_boat_has_her_own_people_and_a_newcomer_hears_only_of_what_still_stands(db):
    emergencies.enrol(db, {"office": [FLEET], "hers": ["a"]})
    store(db, [sent("state", vessel, **state("danger")) for vessel in "ab"] + [sent("state", "b", number=2)])
    for _ in range(2):
        emergencies.enrol(db, {"hers": ["a"], "new": [FLEET]})
    queue.add(db, Call("broker_lost"))
    got = {each: sorted(claim.call.vessel for claim in taken(db, each)) for each in ("office", "hers", "new")}
    assert got == {"office": [FLEET, "a", "b", "b"], "hers": ["a"], "new": [FLEET, "a"]}


def test_a_call_is_held_by_one_sender_kept_when_it_fails_and_folded_when_it_is_old(db, monkeypatch):
    wait = clocked(db, monkeypatch)
    store(db, [sent("state", number=n, every_s=9000, **state(word)) for n, word in enumerate(["danger", "safe"] * 2)])
    [first] = queue.claim(db, ["owner"])
    assert (first.is_followed, queue.claim(db, ["owner"])) == (True, [])
    wait(queue.HOLD_S + 1)  # its sender has died
    assert queue.claim(db, ["owner"]) == [first]
    queue.failed(db, first)
    assert (fleet(db, 0, 0).failing_calls, queue.claim(db, ["owner"])) == (1, [])
    wait(601)
    store(db, [sent("state", "other", **state("danger"))])
    other, hers = taken(db)
    assert (other.call.vessel, hers.call.kind, len(hers.skipped)) == ("other", "over", 3)
    assert "could not be sent in time: 3" in worded(hers.call, ENGLISH, db.now_s(), hers.skipped).body


def test_a_backlogs_alarms_are_one_summary_and_the_view_shows_that_she_was_red(db, monkeypatch):
    wait = clocked(db, monkeypatch)
    old = [alarm(1, "03:00:00"), alarm(2, "03:00:01", key="heel"), alarm(3, "03:01:00", "acknowledged")]
    old += [alarm(4, "03:05:00", "normal"), alarm(5, "03:06:00", "rectified", "heel"), alarm(6, "09:00:00")]
    old += [{"seq": 7, "time": "2026-03-01T09:30:00Z", "kind": "start"}, alarm(8, "10:00:00", key="sensor_lost")]
    old += [alarm(9, "11:00:00"), alarm(10, "11:00:09", "normal")]
    store(db, [sent("state", every_s=300, logbook="a")])
    for after in [*range(9, -1, -1), 8, 0]:  # newest first, slowly, and some again
        store(db, [parcel(after, after + 1, records=[old[after]])])
        wait(10)
    [claim] = taken(db)
    said = worded(claim.call, ENGLISH, 1_800_000_000).body
    assert all(each in said for each in ("out of contact: 3.", "Heeling too far", "began 60 min ago", "03:00 – 2026"))
    at_work(db)
    assert " ".join(pages.boat_row(Theme(), boat(db, "seiner-19"), False, 80).plain.split()[2:]).startswith("SAFE")
    assert "Was in danger (unheard)" in pages.boat_row(Theme(), boat(db, "seiner-19"), False, 80).plain
    assert fleet(db, 0, 0).were_unheard == {"seiner-19": "Nova Marea"}
    wait(86_400)
    assert boat(db, "seiner-19").past is None


@pytest.mark.parametrize("is_over", [False, True])
def test_the_records_of_an_alarm_that_was_called_give_no_summary(file, monkeypatch, is_over):
    """It began an hour before she was heard."""
    wait, records = clocked(file, monkeypatch), [alarm(1, "11:00:00.400"), alarm(2, "12:00:20.900", "normal")]
    store(file, [sent("state", every_s=300, **state("danger")), parcel(0, 1, records=records[:1])])
    if is_over:
        store(file, [sent("state", number=2, **state(time="2026-03-01T12:00:20Z")), parcel(1, 2, records=records[1:])])
    wait(30)
    assert kinds(file) == "emergency" + " over" * is_over


def test_she_tells_how_old_the_cause_is(tmp_path):
    uplink, told = Boat(tmp_path, "mqtt://127.0.0.1:1").uplink, []
    for now_s, word in enumerate(["safe", "danger", "unknown", "danger", "safe", "danger"]):
        uplink.offer(state(word), 100 * now_s)
        told.append(uplink._offered[0].get("emergency_s"))
    assert told == [None, 0, None, 200, None, 0]


def test_a_call_gives_her_name_id_cause_age_and_position(file, monkeypatch):
    wait = clocked(file, monkeypatch)
    store(file, [sent("state", age_s=6, emergency_s=600, position="exact", **STATES["sinking"])])
    wait(3)
    [claim] = taken(file)
    message = worded(claim.call, ENGLISH, file.now_s())
    assert (message.title, message.body.splitlines()) == (
        "FLOODING: Nova Marea",
        [
            "Nova Marea (seiner-19) is flooding, and is in danger.",
            "Cause: She is flooding.",
            "Position: 42°13.87' N 8°45.86' W.",
            "It began 10 min ago.",
            "Last heard 8 s ago: DANGER.",
            "Water in Engine room – 9.0 t",
            "Fails in 22 min",
            "GM is 0.10 m.",
            "Adriza is not a distress system. If lives may be at risk, call the rescue service.",
        ],
    )
    for changes, place in [({"position": "coarse"}, "within 5 miles"), ({"latitude_deg": None}, "No position")]:
        veiled = Call(**json.loads(json.dumps(vars(claim.call))) | {"state": claim.call.state | changes})
        assert place in worded(veiled, ENGLISH, 0).body
    lines = [set(worded(claim.call, Translator(each), file.now_s()).body.splitlines()) for each in LANGUAGES]
    assert lines[0] & lines[2] == lines[1] & lines[2] == {"GM is 0.10 m."}


@pytest.mark.parametrize(
    ("allowed", "recorded", "place"),
    [
        ("exact", (42.21, -8.72), "Position: 42°12.60' N 8°43.20' W."),
        ("coarse", (42.21, -8.72), "Position: within 5 miles of 42°15.00' N 8°45.00' W."),
        ("exact", (42.25, -8.75), "Position: within 5 miles of 42°15.00' N 8°45.00' W."),
        ("none", (42.21, -8.72), "No position was sent."),
        ("exact", ("north", 1e30), "No position was sent."),
    ],
)
def test_with_no_fix_a_call_gives_her_last_position_as_far_as_she_now_allows(db, allowed, recorded, place):
    def condition(seq, latitude_deg, longitude_deg):
        head = {"seq": seq, "time": f"2026-03-01T11:5{seq}:00Z", "kind": "condition"}
        return head | {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg}

    emergencies.enrol(db, {"owner": [FLEET]})
    store(db, [parcel(0, 2, records=[condition(1, *recorded), condition(2, None, None)])])
    store(db, [sent("state", logbook="a", position=allowed, **state("danger", latitude_deg=None, longitude_deg=None))])
    [claim] = taken(db)
    said = worded(claim.call, ENGLISH, db.now_s()).body
    assert (place in said, "last known position, from 2026-03-01 11:51 UTC" in said) == (True, "°" in place)
