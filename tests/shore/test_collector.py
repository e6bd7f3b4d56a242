"""`adriza shore collect` in its own process, with real boats' uplinks."""

import contextlib
import json
import os
import sqlite3
import subprocess
import time
from itertools import islice, takewhile
from types import SimpleNamespace

import pytest

from onboard.cli.logbook_options import opened
from onboard.files.errors import InputError
from onboard.shore.collectors import Collectors, count_collectors
from onboard.shore.echo import Echo
from onboard.shore.fleet import boat as boat_of
from onboard.shore.intake import store
from onboard.shore.subscriptions import Subscriptions
from tests.sensors.test_links import packets, serving
from tests.support.common import ADRIZA, adriza, eventually
from tests.support.logged import told_on_a_full_disk
from tests.support.shore_rig import Boat, Listener, entries, log, parcel, sent, state
from tests.support.shore_servers import password


@pytest.fixture
def seiner(tmp_path, shore_broker, relay):
    return Boat(tmp_path, shore_broker.url("seiner-19", relay.port), ca_file=shore_broker.ca_file)


def seqs(shore):
    return [record["seq"] for record in shore.records()]


def deliver(boat, through):
    boat.until(lambda: boat.uplink._feeder.sent[1] == through, skip_s=1)
    boat.ahead_s += 10
    boat.settle()


def test_records_wait_in_the_broker_and_none_is_acknowledged_unstored(
    tmp_path, seiner, collectors, shore_broker, relay
):
    shore = collectors()
    shore.start(stderr=subprocess.PIPE)
    with contextlib.closing(sqlite3.connect(shore.db)) as db:
        db.execute("CREATE TRIGGER full BEFORE INSERT ON records BEGIN SELECT raise(FAIL, 'disk is full'); END")
        log(tmp_path, entries(3))
        deliver(seiner, 3)
        assert any("disk is full" in line for line in shore.process.stderr)
        shore.kill()
        db.execute("DROP TRIGGER full")
    log(tmp_path, entries(2))
    seiner.state = state("danger")
    deliver(seiner, 5)
    relay.cut()  # for good, so that nothing can be asked of her again
    told_s, ashore = time.time(), Listener(shore_broker.url("shore.2"), shore_broker.ca_file)
    eventually(lambda: ashore.heard("link")[-1]["link"] == "lost" and time.time() - told_s > 2)
    shore_broker.stop()
    shore_broker.start()
    shore.start()
    eventually(lambda: seqs(shore) == [1, 2, 3, 4, 5] and shore.standing() == "SILENT_IN_DANGER")
    assert shore.read(lambda db: db.query("SELECT heard_s FROM boats"))[0]["heard_s"] < told_s + 2
    assert (shore.stop(), shore.standing()) == (0, "WAS_IN_DANGER")


def test_what_the_broker_lost_is_asked_of_the_boat_again(tmp_path, seiner, collectors):
    """No collector had ever subscribed, so the broker acknowledged these and dropped them."""
    log(tmp_path, entries(3))
    deliver(seiner, 3)
    (shore := collectors()).start()
    eventually(lambda: shore.standing() and shore.read(lambda db: boat_of(db, "seiner-19")).missing == 3)
    seiner.until(lambda: seqs(shore) == [1, 2, 3], skip_s=0.05)
    seiner.stop()
    eventually(lambda: shore.standing() == "OFF")
    second = adriza(*shore.arguments)
    assert (second.returncode, "another collector" in second.stderr) == (2, True)

    # A member of the group may read the file, and write neither it nor its folder.
    assert (shore.stop(), list(tmp_path.glob("fleet.sqlite-wal"))) == (0, [])
    export = ["setpriv", "--bounding-set=-dac_override"] * (os.getuid() == 0) + [*ADRIZA, "shore", "export"]
    (tmp_path / "fleet.sqlite").chmod(0o440)
    tmp_path.chmod(0o550)
    done = subprocess.run([*export, "--db", shore.db], capture_output=True, text=True)
    tmp_path.chmod(0o750)
    assert (done.stderr, [json.loads(line)["seq"] for line in done.stdout.splitlines()]) == ("", [1, 2, 3])
    assert told_on_a_full_disk("shore", "export", "--db", shore.db)
    with pytest.raises(InputError, match="not a logbook"), opened(tmp_path / "fleet.sqlite"):
        pass


def test_collectors_share_the_load_and_outlive_each_other_and_postgresql(shore_broker, collectors, postgres):
    where, boat = postgres.new_database(), Listener(shore_broker.url("seiner-19"), shore_broker.ca_file)
    first, second = collectors(where), collectors(where, "shore.2")
    first.start(stderr=subprocess.PIPE)
    second.start(up=2)
    second.kill()
    postgres.crash()
    postgres.start()
    said = "".join(takewhile(lambda line: "Collecting" not in line, islice(first.process.stderr, 1, None)))
    assert ("Trying again" in said, password("postgres") in said) == (True, False)
    for after in range(6):
        boat.say("adriza/v1/seiner-19/records", parcel(after, after + 1).message.model_dump_json().encode())
    eventually(lambda: seqs(first) == [1, 2, 3, 4, 5, 6])  # the dead one's share too, with nobody to ask for it
    assert first.read(count_collectors).down == 1
    second.start(up=2)
    assert (first.stop(), second.read(count_collectors).down) == (0, 0)


def test_a_stored_state_is_not_present_unless_the_broker_still_has_it_as_her_last(db, where, shore_broker, collectors):
    store(db, [sent("state", vessel, age_s=5, number=2, every_s=3000) for vessel in ("seiner-19", "other", "gone")])
    for vessel, number in (("seiner-19", 2), ("other", 1)):  # as after a broker's crash
        payload = sent("state", vessel, number=number, every_s=3000).message.model_dump_json().encode()
        Listener(shore_broker.url(vessel), shore_broker.ca_file).say(f"adriza/v1/{vessel}/state", payload, retain=True)
    (shore := collectors(where)).start()
    assert [shore.standing(each) for each in ("seiner-19", "other", "gone")] == ["SAFE"] + ["OUT_OF_COVERAGE"] * 2


def test_records_are_shared_out_only_while_every_collector_is_at_work(shore_broker):
    boat = Listener(shore_broker.url("seiner-19"), shore_broker.ca_file)
    both = [Listener(shore_broker.url(user), shore_broker.ca_file, "nothing") for user in ("shore.1", "shore.2")]
    subscriptions, got = [Subscriptions(each.connection, "fleet", may_share=True) for each in both], []
    for everyone in (Collectors(2, 0, False), Collectors(2, 1, False)):
        for each, its in zip(both, subscriptions, strict=True):
            its.suit(everyone)
            each.say("adriza/v1/shore.nobody/resend", b"")  # which is answered after all that
            each.messages.clear()
        for leaf in ("state", "records") * 4:
            boat.say(f"adriza/v1/seiner-19/{leaf}", b"{}")
        got.append([(len(each.heard("state")), len(each.heard("records"))) for each in both])
    assert got == [[(4, 2), (4, 2)], [(4, 4), (4, 4)]]


def test_a_collector_whose_subscription_is_refused_does_not_say_that_it_collects(tmp_path):
    def refusing(client):
        for first, body in packets(client):
            if first == 0x10:
                client.sendall(bytes.fromhex("2003 0000 00"))
            elif first == 0x82:
                client.sendall(b"\x90\x04" + body[:2] + b"\x00\x87")

    with serving(refusing) as address:
        done = adriza("shore", "collect", "--db", tmp_path / "db", "--broker", f"mqtt://{address}")
    assert (done.returncode, "will not let this account read" in done.stderr) == (2, True)
    assert "Collecting" not in done.stderr


@pytest.mark.parametrize(
    ("user", "word", "authority", "told"),
    [
        ("shore.1", "guesswork", "ca.crt", "refused the user name or password"),
        ("shore.1", password("shore.1"), "stranger.crt", "certificate is not trusted"),
        ("other", password("other"), "ca.crt", "not a collector's"),
        ("shore.1", "12/guesswork", "ca.crt", "write / as %2F"),
    ],
)
def test_a_collector_that_is_refused_says_why(tmp_path, shore_broker, monkeypatch, user, word, authority, told):
    monkeypatch.setenv("ADRIZA_BROKER", f"mqtts://{user}:{word}@127.0.0.1:{shore_broker.port}")
    done = adriza("shore", "collect", "--db", tmp_path / "db", "--ca-file", shore_broker.folder / authority)
    assert (done.returncode, done.stderr.count("\n"), told in done.stderr, word in done.stderr) == (2, 1, True, False)


def test_rubbish_does_not_wedge_the_collector(tmp_path, seiner, collectors, shore_broker):
    (shore := collectors()).start()
    other = Listener(shore_broker.url("other"), shore_broker.ca_file)
    for leaf in ("state", "link", "records"):
        other.say(f"adriza/v1/other/{leaf}", b"\0" * 290_000, retain=True)
    other.connection._expiry.UserProperty = "note", "\ufeff" + "x" * 200  # which paho itself will not read
    other.say("adriza/v1/other/records", b"{}")
    log(tmp_path, entries(1))
    seiner.until(shore.records)
    aside = adriza("shore", "export", "--db", shore.db, "--set-aside").stdout.splitlines()
    assert [json.loads(line)["bytes"] for line in aside] == [290_000] * 3 + [2]


def test_a_collector_knows_how_far_behind_it_is_and_gives_up_after_a_minute(shore_broker, monkeypatch):
    connection, now_s = Listener(shore_broker.url("shore.1"), shore_broker.ca_file, "nothing").connection, 1000.0
    monkeypatch.setattr("onboard.shore.echo.time", SimpleNamespace(monotonic=lambda: now_s))
    echo = Echo(connection)
    eventually(lambda: (echo.lag_s(), connection.pump(0.01)) and echo.answered_s)
    lags_s = []
    for now_s in (1001.0, 1006.0, 1061.0):  # noqa: B007  # and nothing is read meanwhile
        lags_s.append(echo.lag_s())
    assert lags_s == [0, 5, 60]
    now_s += 1
    with pytest.raises(TimeoutError):
        echo.lag_s()
