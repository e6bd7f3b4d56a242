"""`adriza replay --recording`, on the seiner."""

import asyncio
import contextlib
import json
import re
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.installation.load import read_installation
from onboard.logbook import recording_replay
from onboard.logbook.recording_replay import RecordingReplay, recording_of
from onboard.sensors.nmea0183 import sentence
from onboard.vessel.hull_cache import user_cache_dir
from tests.support.common import EXAMPLE, adriza, adriza_afresh, append, edit, eventually, shared
from tests.support.devices import repeating
from tests.support.forked import Forked
from tests.support.logged import records as logged
from tests.support.rig import AT_SEA, HOOK, SCALE

SIX = datetime(2026, 11, 3, 6, tzinfo=UTC)
TIMED_LOGS = {  # how long each lasts, in seconds, by its README
    "0183-pashr.log": 4,
    "0183-sailing-heel.log": 150,
    "0183-ship-roll.log": 625,
    "n2k-dirona-tanks.raw": 2 * 64,  # it holds the same minute twice
    "n2k-ocean-roll.raw": 26,
    "n2k-susteranna-spike.raw": 31,
    "n2k-turns-heel.raw": 240,
    "n2k-yachtdevices.raw": 2.5,
    "0183-broken-xdr.log": None,
    "0183-no-checksum.log": None,
    "0183-week-rollover.log": None,
}


def nmea(body):
    return sentence(body).decode().strip()


def said(seconds, hook_kg=lambda _: 0, roll_deg=lambda _: 0, more=()):
    """Her instruments at 5 Hz, and more lines at their own times."""
    lines = list(more)
    for at_s in (tick / 5 for tick in range(5 * seconds + 1)):
        lines += [(at_s, nmea("IIXDR,E,60,P,FUEL#0")), (at_s, nmea(f"YXXDR,A,{roll_deg(at_s)},D,ROLL"))]
        lines += [(at_s, f"{HOOK} {mass_kg}") for mass_kg in [hook_kg(at_s)] if mass_kg is not None]
    return sorted(lines, key=lambda line: line[0])


def written(boat, lines):
    text = "".join(f"{(SIX + timedelta(seconds=at_s)).isoformat()} {line}\n" for at_s, line in lines)
    (boat / "trip.log").write_text(text)
    return boat / "trip.log"


def replay(boat, lines, *options, run=adriza):
    done = run("replay", boat / "monitor.toml", "--recording", written(boat, lines), *options)
    assert done.returncode == 0, done.stderr
    return done


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def since_six_s(record):
    return (datetime.fromisoformat(record["time"]) - SIX).total_seconds()


def test_it_prints_each_change_with_its_advice_and_touches_nothing(boat):
    before = set(boat.rglob("*"))
    done = replay(boat, said(20, hook_kg=lambda at_s: 3000 * (5 <= at_s < 10), more=[(7, "$IIXDR,E,6")]))
    told = [re.sub(r"^ +(\S+ \S+  )?", "", line) for line in done.stdout.splitlines()]
    assert told[:2] + told[4:5] + told[6:] == ["state    unknown", "state    safe", "state    danger", "state    safe"]
    assert told[2].startswith("alarm    active        Lift too heavy. 3.0 t hanging.")
    assert told[3].startswith("> Lower the 3.0 t")
    assert told[5] == "alarm    rectified     Lift too heavy."
    assert "0:00:20 replayed, with 303 readings. Garbled lines or frames: 1." in done.stderr
    assert set(boat.rglob("*")) - before == {boat / "trip.log"}


def test_a_lift_alarms_at_its_second_sample_and_not_at_the_next_quarter_second(boat):
    records = objects(replay(boat, said(6, hook_kg=lambda at_s: 3000 * (at_s >= 5)), "--json"))
    assert [since_six_s(each) for each in records if each["kind"] == "alert"] == [5.2]


def test_the_crew_s_entries_count_and_outlast_a_restart_and_bad_ones_end_nothing(boat):
    crew = [
        (2, '{"do": "add", "feed": "loads.deck", "amount": 0.4, "sure": true}'),
        (3, '{"do": "add", "feed": "loads.deck", "amount": 0.4}'),
        (4, '{"do": "add", "feed": "loads.nowhere", "amount": 1}'),
        (5, '{"do": "add", "feed": "loads.deck", "amout": 1}'),
        (5, '{"do": "dance"}'),
        (5, '{"do": "add", '),
        (6, '{"do": "measure_again", "sure": true}'),
        (7, '{"do": "restart"}'),
        (12, '{"kind": "entry", "seq": 9, "by": "screen", "do": "add", "feed": "loads.deck", "amount": 0.1}'),
    ]
    done = replay(boat, said(15, more=[(at_s, f"! {text}") for at_s, text in crew]), "--snapshots", 5)
    snapshots = objects(done)
    assert [since_six_s(each) for each in snapshots] == [5, 10, 15]
    deck_t = [amount["value"] for each in snapshots for amount in each["loading"] if amount["feed"] == "loads.deck"]
    assert deck_t == [0.4, 0.4, 0.5]
    notes = done.stderr.splitlines()[:-1]
    causes = ["the same a moment ago", "has no loads.nowhere", "amount", "dance", "is not JSON"]
    assert [cause in note for cause, note in zip(causes, notes, strict=True)] == [True] * 5


def test_the_iswi_the_sea_and_the_advice_keep_to_the_recording_s_clock_so_two_runs_agree(boat):
    more = [(at_s, nmea(AT_SEA)) for at_s in range(31)] + [(2, '! {"do": "set_sea", "hs_m": 4, "tz_s": 7}')]
    lines = said(30, hook_kg=lambda at_s: 150 * at_s, more=more)
    first, second = (replay(boat, lines, "--snapshots", 2, run=run) for run in (adriza, adriza_afresh))
    assert first.stdout == second.stdout
    last = objects(first)[-1]
    assert None not in (last["assessment"]["iswi"], last["sea"]["picture"], objects(first)[1]["limits"])
    assert (last["state"], last["advice"][0]["action"], "screen" in last) == ("danger", "lower", False)


def test_a_line_counts_as_from_the_port_that_speaks_its_protocol_and_a_topic_needs_no_slash(boat):
    monitor = boat / "monitor.toml"
    edit(monitor, HOOK, "block")
    append(
        monitor,
        f'[[serial]]\nport = "{SCALE}"\nprotocol = "scale"\n[[sensors]]\nfeeds = "loads.deck"\nport = "{SCALE}"',
    )
    more = [(at_s, line) for at_s in range(4) for line in ("ST,GS,+0750.00kg", "block 250")]
    [snapshot] = objects(replay(boat, said(3, hook_kg=lambda _: None, more=more), "--snapshots", 60))
    weighed = {each["feed"]: each["value"] for each in snapshot["loading"] if each["origin"] == "sensor"}
    assert weighed == {"tanks.fuel": 60, "loads.deck": 0.75, "loads.hook": 0.25}


def test_a_silence_loses_her_sensors_and_one_of_years_is_leapt_over(boat, monkeypatch):
    assert recording_replay._LONGEST_SILENCE_MS <= 3600_000  # or a long silence would take minutes to step through
    monkeypatch.setattr(recording_replay, "_LONGEST_SILENCE_MS", 120_000)
    path = written(boat, said(3) + [(at_s + 1e8, line) for at_s, line in said(3)])
    run = RecordingReplay(installation := read_installation(boat / "monitor.toml"))
    records = [each for step in run.play_file(recording_of(installation, path)) for each in step]
    lost_s = next(since_six_s(each) for each in records if each["kind"] == "alert")
    assert 8.0 <= lost_s <= 8.5  # her sensor's timeout, and one step of a green boat with no gear out
    assert since_six_s(records[-1]) >= 1e8


@pytest.mark.parametrize(
    ("text", "options", "told"),
    [
        (f"{nmea('YXXDR,A,1,D,ROLL')}\n" * 9, [], "Give --rate"),
        ("Dear diary,\nno fish.\n", [], "holds no readings"),
        ("", [], "is empty"),
        ("x", ["--snapshots", "nan"], "--snapshots: nan is out of range"),
        ("x", ["--trip", "1"], "--trip: it is only for a logbook"),
    ],
)
def test_bad_input_gets_one_message(boat, text, options, told):
    (boat / "trip.log").write_text(text)
    done = adriza("replay", boat / "monitor.toml", "--recording", boat / "trip.log", *options)
    assert (done.returncode, done.stdout, done.stderr.count("\n"), told in done.stderr) == (2, "", 1, True)


def lasted_s(path, rate_hz=None):
    installation = read_installation(EXAMPLE / "monitor.toml", cache_dir=user_cache_dir())
    run = RecordingReplay(installation)
    records = [each for step in run.play_file(recording_of(installation, path), rate_hz) for each in step]
    assert records
    # An exception in a watch or a job ends no replay. It is only told.
    assert (run.take_notes(), [each for each in records if each.get("key", "").endswith("_failed")]) == ([], [])
    return run.now_s


@pytest.mark.parametrize("name", TIMED_LOGS)
def test_each_real_recording_with_times_or_fixes_runs_to_its_end(name, monkeypatch):
    monkeypatch.setattr(recording_replay, "_LONGEST_SILENCE_MS", 120_000)
    found_s, stated_s = lasted_s(shared(f"logs/{name}")), TIMED_LOGS[name]
    assert found_s == pytest.approx(stated_s, rel=0.05, abs=1) if stated_s else found_s > 0


def test_a_real_recording_with_neither_runs_at_a_rate():
    assert lasted_s(shared("logs/0183-pypilot.log"), rate_hz=2) == pytest.approx(3, abs=0.01)  # seven samples


def test_the_live_daemon_gives_the_same_alerts_in_the_same_order(boat, wire):
    """Over a pseudo-terminal: a lift, a knock-down, and a sensor that dies."""
    monitor = boat / "monitor.toml"
    monitor.write_text(f"""
        vessel = "vessel.toml"
        condition = "departure.toml"
        serial = [{{ port = "{wire.path}" }}]
        sensors = [{{ feeds = "loads.hook", xdr = "BLOCK", smooth_s = 0 }},
                   {{ feeds = "tanks.fuel", xdr = "FUEL#0", timeout_s = 5 }}]
    """)

    def sentences(hook_n=0, roll_deg=0, has_fuel=True):
        return [f"IIXDR,N,{hook_n},N,BLOCK", f"YXXDR,A,{roll_deg},D,ROLL", *["IIXDR,E,60,P,FUEL#0"] * has_fuel]

    def alerts(records):
        return [(each["key"], each["priority"], each["state"]) for each in records if each["kind"] == "alert"]

    def is_safe():
        with contextlib.suppress(NoDaemonError):
            return asyncio.run(Daemon(boat / "data").snapshot())["state"] == "safe"

    def has_logged(key, state):
        path = boat / "data/logbook.sqlite"  # the socket may answer before it is made
        return lambda: path.exists() and (key, state) in [each[::2] for each in alerts(logged(path))]

    # What is said; for how many seconds in the recording; and until what, live.
    scenes = [
        (sentences(), 2, is_safe),
        (sentences(hook_n=30000), 2, has_logged("lift_heavy", "active")),
        (sentences(), 7, has_logged("lift_heavy", "rectified")),
        (sentences(roll_deg=40), 1, has_logged("heel", "active")),
        (sentences(), 14, has_logged("heel", "normal")),
        (sentences(has_fuel=False), 7, has_logged("sensor_lost", "active")),
    ]
    ticks = [bodies for bodies, lasts_s, _ in scenes for _ in range(10 * lasts_s)]
    lines = [(tick / 10, nmea(body)) for tick, bodies in enumerate(ticks) for body in bodies]
    replayed = alerts(objects(replay(boat, lines, "--json")))
    assert [key for key, _, state in replayed if state == "active"] == ["lift_heavy", "heel", "sensor_lost"]

    with Forked("run", monitor) as daemon:
        for bodies, _, is_over in scenes:
            with repeating(partial(wire.write, b"".join(map(sentence, bodies))), 0.1):
                eventually(is_over, every_s=0.1)
        daemon.terminate()
        daemon.wait()
    assert alerts(objects(adriza("log", "export", monitor))) == replayed
