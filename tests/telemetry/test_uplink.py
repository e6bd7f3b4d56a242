"""The uplink, against Mosquitto with the shipped configuration."""

import contextlib
import itertools
import json
import logging
import resource
import shutil
import signal
import socket
import sqlite3
import threading
import time
import tracemalloc

import pytest

from onboard.logbook.records import RecordBuilder
from onboard.sensors.reading import Delivery
from onboard.telemetry.present import present
from onboard.telemetry.privacy import Privacy
from onboard.words.translator import ENGLISH
from tests.support.common import append, eventually
from tests.support.examples import decode_payload
from tests.support.rig import Rig
from tests.support.shore_rig import ALARM, CONDITION, Boat, Listener, entries, log, state
from tests.support.shore_servers import free_port, password

CERTIFICATES = [(f"#{key}", key) for key in ("cafile", "require_certificate", "use_identity_as_username")]


@pytest.fixture
def ashore(shore_broker):
    return Listener(shore_broker.url("shore.1"), shore_broker.ca_file)


@pytest.fixture
def sail(tmp_path, shore_broker, relay):
    def sail(url=None, **settings):
        url = url or shore_broker.url("seiner-19", relay.port)
        return Boat(tmp_path, url, **{"ca_file": shore_broker.ca_file, **settings})

    return sail


def seqs(listener):
    return sorted(record["seq"] for record in listener.records())


def trouble_of(boat):
    return ENGLISH.text(boat.until(lambda: boat.uplink.trouble))


def test_after_seven_days_the_alarm_goes_first_and_the_backlog_drains_in_bounded_memory(tmp_path, sail, relay, ashore):
    relay.cut()
    boat, a_day = sail(), 720
    for day in range(7):
        log(tmp_path, [(86_400 * day + 120 * minute, "condition", CONDITION) for minute in range(a_day)])
        boat.ahead_s += 86_400
        boat.settle()
    assert boat.uplink.trouble is None  # nobody can mend a lack of coverage
    log(tmp_path, [(7 * 86_400, "alert", ALARM)])
    boat.state, relay.is_up = state("danger"), True
    tracemalloc.start()
    boat.until(
        lambda: relay.connections and boat.uplink.is_idle and boat.uplink._feeder.sent[1] > 7 * a_day, skip_s=0.3
    )
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    boat.until(lambda: len(seqs(ashore)) > 7 * a_day)
    assert seqs(ashore) == list(range(1, 7 * a_day + 2))
    first, second = [json.loads(each.payload) for each in ashore.messages if each.topic.endswith(("state", "records"))][
        :2
    ]
    assert (first["state"], first["alerts"], second["records"][-1]["key"]) == ("danger", [ALARM], "stability_low")
    assert peak_bytes < sum(len(each.payload) for each in ashore.messages) / 2


def test_a_record_stays_until_the_broker_has_acknowledged_it(tmp_path, sail, relay, ashore):
    boat = sail()
    boat.until(lambda: ashore.heard("state") and boat.uplink.is_idle)
    relay.is_deaf = True
    log(tmp_path, entries(3))
    boat.until(lambda: not boat.uplink.is_idle, skip_s=1)
    boat.stop()
    relay.cut()
    relay.is_deaf, relay.is_up = False, True
    (tmp_path / "logbook.sqlite").unlink()  # and so the outbox has the only copy
    log(tmp_path, entries(2))
    again = sail()
    again.until(lambda: len(seqs(ashore)) == 5 and again.uplink.is_idle)
    again.stop()
    last = sail()
    last.until(lambda: len({each["boot"] for each in ashore.heard("state")}) == 3)
    last.settle()
    assert seqs(ashore) == [1, 1, 2, 2, 3]
    assert len({message["logbook"] for message in ashore.heard("records")}) == 2


@pytest.mark.parametrize(("profile", "is_up"), [("lean", True), ("full", False)])
def test_an_entry_that_waits_to_be_sent_outlives_a_kill_and_its_logbook(tmp_path, sail, relay, ashore, profile, is_up):
    log(tmp_path, entries(1))
    relay.is_up, boat = is_up, sail(profile=profile)
    boat.settle()
    boat.ahead_s += 5
    log(tmp_path, entries(2))
    boat.settle()
    assert set(seqs(ashore)) <= {1}
    boat.uplink._feeder._outbox.close()  # with no commit
    (tmp_path / "logbook.sqlite").unlink()
    log(tmp_path, [])
    relay.is_up = True
    sail(profile=profile).until(lambda: {2, 3} <= set(seqs(ashore)))


def test_entries_are_made_safe_while_a_dead_link_is_tried_and_at_the_stop(tmp_path, sail, ashore):
    log(tmp_path, [])
    with socket.create_server(("127.0.0.1", 0)) as mute:
        uplink = Boat(tmp_path, f"mqtt://127.0.0.1:{mute.getsockname()[1]}", profile="lean").uplink
        uplink.offer(state(), time.monotonic())
        uplink.start()
        with mute.accept()[0]:
            eventually(lambda: uplink._feeder.sent[0], within_s=30)  # it would wait 45 s for an answer
            log(tmp_path, entries(1))
            with contextlib.closing(sqlite3.connect(tmp_path / "outbox.sqlite")) as outbox:
                eventually(lambda: outbox.execute("SELECT 1 FROM spares").fetchall())
            log(tmp_path, entries(1))
            uplink.stop()
            uplink._thread.join()
    (tmp_path / "logbook.sqlite").unlink()
    log(tmp_path, [])
    sail().until(lambda: set(seqs(ashore)) == {1, 2})


def test_a_link_that_goes_deaf_is_given_up_and_made_again(tmp_path, sail, relay, ashore):
    boat = sail()
    boat.until(lambda: ashore.heard("state") and boat.uplink.is_idle)
    relay.is_deaf, boat.state = True, state("danger")
    boat.turn()
    boat.ahead_s += 21
    boat.turn()
    relay.is_deaf = False
    boat.until(lambda: ashore.heard("state")[-1]["connection"] == 2)
    assert ashore.heard("state")[-1]["state"] == "danger"


def test_a_wrong_password_is_told_and_not_shown(sail, shore_broker, caplog):
    caplog.set_level(logging.DEBUG)
    boat = sail(shore_broker.url("seiner-19").replace(password("seiner-19"), "guesswork"))
    assert "refused the user name or password" in trouble_of(boat)
    assert "refused" in caplog.text
    assert "guesswork" not in caplog.text


def test_a_password_file_is_read_again_once_it_is_mended(tmp_path, sail, shore_broker, ashore):
    boat = sail(f"mqtts://127.0.0.1:{shore_broker.port}", password_file="word")
    assert "word: cannot be read" in trouble_of(boat)
    (tmp_path / "word").write_text(f"\ufeff{password('seiner-19')}\r\n")
    boat.until(lambda: ashore.heard("state"), skip_s=1)
    assert boat.uplink.trouble is None


def test_a_lean_boat_tries_a_mended_password_at_once_and_a_wrong_one_no_sooner(tmp_path, sail, shore_broker):
    (tmp_path / "word").write_text("guesswork")
    boat = sail(f"mqtts://127.0.0.1:{shore_broker.port}", password_file="word", profile="lean")
    assert "refused the user name or password" in trouble_of(boat)
    boat.settle()
    assert boat.uplink._connections == 1
    (tmp_path / "word").write_text(password("seiner-19"))
    boat.turn()
    assert (boat.uplink._connections, boat.uplink.trouble) == (2, None)


@pytest.mark.parametrize(
    ("host", "authority", "told"),
    [
        ("127.0.0.1", "broker/stranger.crt", "certificate is not trusted"),
        ("127.0.0.1", None, "certificate is not trusted"),
        ("localhost", "broker/ca.crt", "Hostname mismatch"),
        ("127.0.0.1", "broker/passwords", "broker/passwords cannot be used"),
    ],
)
def test_an_untrusted_certificate_is_refused(sail, shore_broker, ashore, host, authority, told):
    assert told in trouble_of(sail(shore_broker.url("seiner-19").replace("127.0.0.1", host), ca_file=authority))
    assert not ashore.heard("state")


@pytest.mark.parametrize("shore_broker", [CERTIFICATES], indirect=True)
def test_a_client_certificate_serves_for_a_password(tmp_path, sail, shore_broker):
    url = f"mqtts://127.0.0.1:{shore_broker.port}"
    for files in ({}, {"cert_file": "broker/stranger.crt", "key_file": "broker/stranger.key"}):
        boat = sail(url, **files)
        assert "client certificate" in ENGLISH.text(boat.until(lambda boat=boat: boat.uplink.trouble, skip_s=1))
        boat.stop()
    log(tmp_path, entries(3))
    boat = sail(url, cert_file="broker/seiner-19.crt", key_file="broker/seiner-19.key")
    boat.until(lambda: boat.uplink._feeder.sent[1] == 3)
    assert boat.uplink.trouble is None


def test_one_boat_cannot_write_as_another_and_what_was_denied_is_kept(tmp_path, sail, shore_broker, ashore):
    log(tmp_path, entries(3))
    boat = sail(shore_broker.url("other"))
    assert "will not take adriza/v1/seiner-19/" in trouble_of(boat)
    boat.settle()
    boat.stop()
    assert ashore.heard("state") == ashore.heard("link") == ashore.records() == []
    (tmp_path / "logbook.sqlite").unlink()
    sail().until(lambda: seqs(ashore) == [1, 2, 3])


def test_a_boat_reads_no_other_and_cannot_play_the_shore(sail, shore_broker, ashore):
    other = Listener(shore_broker.url("other"), shore_broker.ca_file)
    sail().until(lambda: ashore.heard("state"))
    assert other.say("adriza/v1/seiner-19/resend", b"{}").is_failure
    assert ashore.say("adriza/v1/seiner-19/state", b"{}").is_failure
    for vessel in ("seiner-19", "other"):
        ashore.say(f"adriza/v1/{vessel}/resend", b"{}")
    other.say("adriza/v1/other/state", b"{}")
    other.heard("resend")
    assert [each.topic for each in other.messages] == ["adriza/v1/other/resend"]


def test_an_alarm_does_not_wait_for_the_senders_next_turn(sail, ashore, monkeypatch):
    boat = sail()
    boat.until(lambda: ashore.heard("state"))
    boat.settle()
    monkeypatch.setattr("onboard.telemetry.uplink._CALM_REST_S", 120)
    is_woken = threading.Event()

    def offer():  # again and again, since it may not have begun to wait yet
        for word in itertools.cycle(("danger", "safe")):
            boat.uplink.offer(state(word), time.monotonic())
            if is_woken.wait(0.05):
                return

    (offering := threading.Timer(0.1, offer)).start()
    began_s = time.monotonic()
    boat.turn(wait_s=120)
    is_woken.set()
    offering.join()
    assert time.monotonic() - began_s < 120


def test_the_uplink_rests_less_while_an_entry_is_on_its_way_to_the_logbook(sail, ashore):
    boat = sail()
    boat.until(lambda: ashore.heard("state"))
    calm_s = boat.uplink._work(now_s := time.monotonic())
    boat.uplink.expect_records(now_s)
    assert boat.uplink._work(now_s + 1) < 1 < calm_s < 3  # as docs/telemetry.md says
    assert boat.uplink._work(now_s + 4) == calm_s


def test_no_broker_is_no_trouble(tmp_path):
    boat = Boat(tmp_path, f"mqtt://127.0.0.1:{free_port()}")
    for _ in range(5):
        boat.ahead_s += 2
        boat.turn(0)
    assert boat.uplink.trouble is None


def test_a_damaged_outbox_is_filled_again_from_the_logbook(tmp_path, sail, ashore):
    log(tmp_path, entries(3))
    (tmp_path / "outbox.sqlite").write_bytes(b"rubbish " * 1000)
    boat = sail()
    boat.until(lambda: seqs(ashore) == [1, 2, 3])
    assert boat.uplink.trouble is None


def test_a_full_disk_is_told_and_stops_no_alarm(tmp_path, sail, ashore):
    log(tmp_path, entries(3))
    boat, limit = sail(), resource.getrlimit(resource.RLIMIT_FSIZE)
    boat.state = state("danger")
    assert signal.getsignal(signal.SIGXFSZ) == signal.SIG_IGN
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, limit[1]))
    try:
        logging.disable()
        boat.until(lambda: ashore.heard("state") and boat.uplink.trouble)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limit)
        logging.disable(logging.NOTSET)
    assert "cannot be queued" in trouble_of(boat)
    assert ashore.heard("state")[0]["alerts"] == [ALARM]
    boat.until(lambda: seqs(ashore) == [1, 2, 3] and not boat.uplink.trouble, skip_s=2)


def test_odd_rows_hold_nothing_up(tmp_path, sail, ashore):
    odd = [
        {"gm_m": float("nan")},
        ["a list"],
        {"text": "x" * 300_000},
        {"seq": 0, "t": "a\0b\\u0000"},
    ]
    log(tmp_path, [(0, "entry", fields) for fields in odd])
    log(tmp_path, entries(1), vessel="formerly")
    sail().until(ashore.records)
    assert [list(record.values())[3:] for record in ashore.records()] == [[None], [True], [True], ["a\ufffdb\\u0000"]]
    assert seqs(ashore) == [1, 2, 3, 4]


def test_a_logbook_put_back_from_a_copy_is_sent_again(tmp_path, sail, ashore):
    log(tmp_path, entries(2))
    shutil.copy(tmp_path / "logbook.sqlite", tmp_path / "copy")
    log(tmp_path, entries(2))
    boat = sail()
    boat.until(lambda: len(seqs(ashore)) == 4)
    shutil.copy(tmp_path / "copy", tmp_path / "logbook.sqlite")
    log(tmp_path, entries(3), time=(later := "2026-04-01T00:00:00.000Z"))
    boat.until(lambda: 5 in seqs(ashore), skip_s=1)
    assert [record["seq"] for record in ashore.records() if record["time"] == later] == [3, 4, 5]


def test_the_shore_can_ask_again_but_not_for_ever_and_for_nothing_else(tmp_path, sail, ashore):
    log(tmp_path, entries(5))
    boat = sail()
    boat.until(lambda: ashore.records() and boat.uplink.is_idle)
    logbook = ashore.heard("records")[0]["logbook"]
    wrong = [b"\xff", b"[" * 5000, b'{"do": "silence"}', b'{"logbook": "another", "missing": [[0, 5]]}']
    asked = json.dumps({"logbook": logbook, "missing": [[3, 900], [1, 2], [3, 4], [2, 0]]}).encode()
    for payload in wrong:
        boat.is_asked(ashore, payload)
    boat.ahead_s += 45
    boat.settle()
    for payload in [asked, asked.replace(b"900", b"901")] * 2:
        boat.is_asked(ashore, payload)
    boat.until(lambda: len(seqs(ashore)) >= 8)
    assert (seqs(ashore), boat.uplink.trouble) == ([1, 2, 2, 3, 4, 4, 5, 5], None)


def test_a_monitor_that_has_hung_is_not_spoken_for(sail, ashore):
    boat = sail()
    boat.until(lambda: ashore.heard("state"))
    stuck_s = boat.uplink._offered[1]
    eventually(lambda: boat.uplink.turn(stuck_s + 11, 0) or ashore.heard("link")[-1]["link"] == "lost")
    assert len(ashore.heard("state")) == 1


def test_lean_tells_the_worse_at_once_and_thins_only_what_is_routine(tmp_path, sail, ashore):
    hour = [
        (at_s, "condition", CONDITION | {"state": "danger" if at_s == 70 else "safe"}) for at_s in range(0, 3600, 10)
    ]
    log(tmp_path, [*hour, *entries(30)])
    boat = sail(profile="lean")
    for word in ("unknown", "safe"):  # as a start goes
        boat.state = state(word)
        boat.until(lambda word=word: word in [each["state"] for each in ashore.heard("state")] and boat.uplink.is_idle)
    boat.until(lambda: 390 in seqs(ashore))
    boat.ahead_s += 30
    for word in ("danger", "safe", "danger", "safe"):
        boat.state = state(word)
        boat.settle()
    boat.ahead_s += 300
    boat.until(lambda: len(ashore.heard("state")) >= 4)
    assert [each["state"] for each in ashore.heard("state")] == ["unknown", "safe", "danger", "safe"]
    assert seqs(ashore) == [8, 90, 180, 270, 360, *range(361, 391)]


@pytest.mark.parametrize(
    ("position", "in_danger", "safe", "danger"),
    [
        ("exact", False, (42.231234, -8.764321), (42.231234, -8.764321)),
        ("coarse", False, (42.25, -8.75), (42.25, -8.75)),
        ("none", False, (None, None), (None, None)),
        ("none", True, (None, None), (42.231234, -8.764321)),
    ],
)
def test_the_owner_chooses_how_well_her_position_is_known(tmp_path, sail, ashore, position, in_danger, safe, danger):
    telling = [
        ("ground", {"ground": CONDITION["ground"]}),
        ("entry", {"do": "choose_ground", "name": "Ría de Vigo"}),
        ("alert", ALARM | {"key": "fails_ahead", "detail": "Ría de Vigo, in 4 min"}),
        ("alert", ALARM | {"key": "sensor_lost", "detail": "Position (it reads 4213.9°)."}),
        ("waves", {"climate": "Off Vigo", "sea": [{"heading_deg": 7.5}]}),
        ("condition", CONDITION | {"loading": {"loads.ground_gear": 2}}),
    ]
    log(tmp_path, [(0, *each) for each in telling])
    boat = sail(position=position, exact_in_danger=in_danger)
    boat.until(ashore.records)
    while_safe = json.dumps([ashore.heard("state")[0] | {"boot": 0, "logbook": 0}, ashore.records()])
    assert [word in while_safe for word in ("Vigo", "4213", "42.23", "7.5")] == [position == "exact"] * 4
    assert ashore.records()[-1]["loading"] == {"loads.ground_gear": 2}
    log(tmp_path, [(0, "condition", CONDITION | {"state": "danger"})])
    boat.state = state("danger")
    boat.until(lambda: len(ashore.records()) == 7)
    for message in (*ashore.heard("state"), *ashore.records()[-2:]):
        assert (message["latitude_deg"], message["longitude_deg"]) == {"safe": safe, "danger": danger}[message["state"]]


def test_a_position_that_an_alert_quotes_is_withheld(boat):
    append(boat / "monitor.toml", '[[sensors]]\nfeeds = "position"\ntopic = "boat/gps"\nunit = "deg"')
    rig, unscaled = Rig(boat), b'{"latitude": 422187230, "longitude": -88072020}'
    rig.monitor.set_fault("files", "grounds.geojson: -8.8072020 is not a number")
    rig.run(10, gps=Delivery("broker", decode_payload("boat/gps", unscaled, ["latitude", "longitude"])))
    told = [present(rig.monitor, ENGLISH), *RecordBuilder(rig.monitor).news(rig.now_s)]
    for precision, count in (("exact", 4), ("coarse", 0), ("none", 0)):
        assert json.dumps([Privacy(precision, False).applied(each) for each in told]).count("8072020") == count


def test_a_clean_stop_is_told_before_her_disk_is_touched_and_her_last_records_follow(tmp_path, sail, ashore):
    def tend_slowly(*given, **named):
        eventually(lambda: ashore.heard("link")[-1]["link"] == "stopped")
        return tend(*given, **named)

    log(tmp_path, [(0, "condition", CONDITION)])
    (boat := sail()).until(lambda: seqs(ashore))
    boat.settle()
    log(tmp_path, [(1, "alert", ALARM)])
    tend, boat.uplink._feeder.tend = boat.uplink._feeder.tend, tend_slowly
    boat.stop()
    assert eventually(lambda: seqs(ashore)[1:]) == [2]
