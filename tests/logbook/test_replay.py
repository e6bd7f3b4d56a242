"""Reading the logbook back: trips, replay, export and the trip report."""

import contextlib
import csv
import io
import json
import os
import re
import shutil
import sqlite3
import subprocess
from dataclasses import replace
from datetime import datetime, timedelta
from html import unescape
from itertools import takewhile
from xml.etree import ElementTree

import pytest
from pytest import approx

from onboard.cli import replaying
from onboard.cli.logbook_options import chosen, opened, trip_lines
from onboard.daemon import last_good
from onboard.daemon.client import Daemon
from onboard.files.errors import InputError
from onboard.installation.load import read_installation
from onboard.logbook.export import write_csv, write_jsonl
from onboard.logbook.reader import Reader
from onboard.logbook.replay import Options, Replay
from onboard.logbook.trips import trips
from onboard.report.trip import trip_page
from onboard.words.translator import ENGLISH, Translator
from sim import demo
from sim.example import copy_example
from sim.outfit import Outfit, monitor_file
from sim.scenarios import SCENARIOS
from tests.support.common import ADRIZA, adriza, edit, eventually
from tests.support.forked import Forked
from tests.support.logged import Logged, records, spoil, told_on_a_full_disk
from tests.support.rig import AT_SEA, IN_THE_RIA

YEAR = timedelta(days=365)


def unnumbered(found, *kinds):
    return [{k: v for k, v in each.items() if k not in ("seq", "time")} for each in found if each["kind"] in kinds]


def replayed(path, number=None, **options):
    replay = Replay(reader := Reader(path), Options(**options))
    return list(replay.records(chosen(reader, number, None, None))), replay.outcome


def test_a_demo_trip_through_the_real_daemon_replays_to_the_same_records(tmp_path):
    line, pace = Daemon(tmp_path / "data"), 10
    trip = SCENARIOS["trip"]  # up to the weight at her rail, which cannot be hurried
    trip = replace(trip, scenes=tuple(takewhile(lambda scene: "deck_side_t" not in scene.ends_with, trip.scenes)))
    player, monitor = demo.Player(trip, pace, line, None), tmp_path / "monitor.toml"
    vessel = copy_example(tmp_path / "boat", ENGLISH)
    monitor.write_text(monitor_file(vessel, player.nmea.path, player.scale.path, None, Outfit(), pace))
    with contextlib.ExitStack() as stack:
        for wire in (player.nmea, player.scale):
            wire.plug()
            stack.callback(wire.unplug)
        daemon = stack.enter_context(Forked("run", monitor, stderr=subprocess.DEVNULL))
        stack.callback(daemon.wait)
        stack.callback(daemon.terminate)
        eventually((tmp_path / "data/adriza.sock").exists)
        player.start()
        stack.callback(player.stop)
        eventually(lambda: player.story.finished, within_s=600)
        eventually(lambda: records(tmp_path / "data/logbook.sqlite", "waves"), within_s=120)
        meanwhile = adriza("log", "export", monitor, "--format", "jsonl")
    shutil.rmtree(tmp_path / "boat")

    recorded = records(tmp_path / "data/logbook.sqlite")
    exported = [json.loads(each) for each in meanwhile.stdout.splitlines()]
    assert exported == recorded[: len(exported)] != []
    assert any(each["kind"] == "alert" for each in recorded)
    done = adriza("replay", monitor, "--json")
    kinds = "alert", "condition", "entry", "ground", "waves"
    assert unnumbered(map(json.loads, done.stdout.splitlines()), *kinds) == unnumbered(recorded, *kinds)
    assert (done.returncode, "the same as recorded" in done.stderr) == (0, True)


def lift(run, kg):
    run.run(3, hook=kg)
    run.apply("acknowledge", by="button")
    run.run(20, every_s=1, hook=0)


@pytest.fixture(scope="module")
def _season(tmp_path_factory, _seiner_with_cache):
    """Three trips. Her clock jumps a year on and two back in the second, and the daemon restarts in the third."""
    boat = shutil.copytree(_seiner_with_cache, tmp_path_factory.mktemp("season") / "seiner")
    edit(boat / "vessel.toml", "Fish hold", "<script>Adega ñ</script>")
    edit(boat / "monitor.toml", "timeout_s = 5", "timeout_s = 10")
    run = Logged(boat)
    run.run(15, position=AT_SEA)
    lift(run, 3000)
    run.run(2.1 * 3600, every_s=9.5, position=IN_THE_RIA)

    run.run(60, every_s=1, position=AT_SEA)
    run.epoch += YEAR
    run.apply("set", feed="loads.hold", amount=2)
    run.apply("add", feed="loads.hold", amount=3)
    run.apply("undo", number=2)
    lift(run, 2800)
    run.epoch -= 2 * YEAR
    run.run(130, every_s=1, position=IN_THE_RIA)
    run.stop()

    run = Logged(boat, now_s=20, epoch=run.epoch + YEAR + timedelta(days=1))
    run.run(10, position=IN_THE_RIA)
    run.run(10, position=AT_SEA)
    lift(run, 3500)
    run.stop()
    run = Logged(boat, run.now_s + 5, run.epoch)
    run.run(10, position=AT_SEA)
    lift(run, 3600)
    run.stop()
    return boat


@pytest.fixture
def season(_season, tmp_path):
    return shutil.copytree(_season, tmp_path / "season") / "data/logbook.sqlite"


def test_trips_run_from_leaving_her_berth_to_lying_at_one_whatever_her_clock_does(season):
    marks = [record.get("cause", "departure") for record in records(season, "arrival", "departure")]
    assert marks == ["lay_still", "departure", "switched_off", "departure"]
    rows = [line.split() for line in list(trip_lines(Reader(season)))[1:]]
    assert [(row[0], row[1][:7], row[3][:7], row[5], row[7], row[8]) for row in rows] == [
        ("1", "2026-03", "2026-03", "1", "1", "kept"),
        ("2", "2026-03", "2025-03", "1", "4", "kept"),
        ("3", "2026-03", "2026-03", "2", "2", "kept"),
    ]
    by_time = chosen(Reader(season), None, "2026-03-14T08:00Z", "2026-03-15T23:59Z")
    assert by_time.first < trips(Reader(season))[1].first < by_time.last == records(season)[-1]["seq"]


def test_with_no_position_a_landing_ends_a_trip(boat):
    run = Logged(boat)
    for amount in (1, 2):
        run.apply("set", feed="loads.hold", amount=amount, sure=True)
        run.apply("land", sure=True)
    run.run(1)
    run.stop()
    assert len(trips(Reader(run.path))) == 3


@pytest.mark.parametrize(("number", "exact", "lifts", "notes"), [(2, False, 1, 1), (2, True, 1, 0), (3, False, 2, 0)])
def test_a_later_trip_replays_and_says_if_it_began_in_the_middle_of_a_run(season, number, exact, lifts, notes):
    again, outcome = replayed(season, number, exact=exact)
    assert [alert["state"] for alert in outcome.replayed] == ["active", "acknowledged", "normal"] * lifts
    times = [[(alert["time"], alert["detail"]) for alert in each] for each in (outcome.replayed, outcome.recorded)]
    assert times[0] == times[1]
    assert (outcome.gm_off_m, len(outcome.notes)) == (approx(0, abs=1e-6), notes)
    assert all("middle of the daemon's run" in note for note in outcome.notes)
    assert [record["seq"] for record in again] == list(range(1, len(again) + 1))


def test_corrected_files_are_used_only_when_asked_for(season):
    boat = season.parent.parent
    lightship = read_installation(boat / "monitor.toml").vessel.lightship
    text = (boat / "vessel.toml").read_text()
    (boat / "vessel.toml").write_text(re.sub(r"vcg_m = [\d.]+", f"vcg_m = {lightship.vcg_m + 0.5}", text, count=1))
    assert replaying.has_the_same_alerts(replayed(season)[1])
    weight_t = min(record["displacement_t"] for record in records(season, "condition")[-3:])
    for options in ({"vessel": boat / "vessel.toml"}, {"corrected": read_installation(boat / "monitor.toml")}):
        outcome = replayed(season, **options)[1]
        assert outcome.gm_off_m == approx(-0.5 * lightship.mass_t / weight_t, abs=0.005)
        assert not replaying.has_the_same_alerts(outcome)
        assert any(line.startswith("+") for line in replaying.alert_lines(outcome))


def test_an_entry_that_corrected_files_refuse_is_named(boat):
    run = Logged(boat)
    run.apply("set", feed="loads.deck", amount=4)
    run.stop()
    (boat / "vessel.toml").write_text((boat / "vessel.toml").read_text().replace("max_t = 20.0", "max_t = 1.0"))
    [note] = replayed(run.path, vessel=boat / "vessel.toml")[1].notes
    assert "an entry is refused. Catch on deck cannot hold 4.00 t" in note


def test_lost_readings_are_owned_up_to_and_a_replay_that_differs_fails(season):
    with contextlib.closing(sqlite3.connect(season)) as db, db:
        db.execute("UPDATE readings SET data = x'00' WHERE boot = (SELECT boot FROM readings ORDER BY id DESC LIMIT 1)")
        db.execute("UPDATE records SET body = replace(body, 'lift_heavy', 'heel') WHERE kind = 'alert'")
    done = adriza("replay", season)
    assert (done.returncode, [line[0] for line in done.stdout.splitlines()[:6]]) == (1, [*"---+++"])
    assert re.search(r"no raw readings from .* left out: 3\.", done.stdout)


def test_reading_creates_and_changes_nothing(season):
    def folder():
        return {path: path.read_bytes() for path in season.parent.parent.rglob("*") if path.is_file()}

    before = folder()
    replayed(season)
    trip_page(Reader(season), trips(Reader(season))[0], ENGLISH)
    assert folder() == before


def test_the_export_is_in_order_and_both_formats_agree(season, tmp_path):
    monitor = season.parent.parent / "monitor.toml"
    with (tmp_path / "log.csv").open("wb") as file:
        subprocess.run([*ADRIZA, "log", "export", monitor, "--format", "csv"], stdout=file, check=True)
    assert (tmp_path / "log.csv").read_bytes().startswith(b"\xef\xbb\xbfvessel,seq,time,kind,")
    table, found = list(csv.DictReader((tmp_path / "log.csv").read_text("utf-8-sig").splitlines())), records(season)
    assert [int(row["seq"]) for row in table] == [record["seq"] for record in found] == list(range(1, len(found) + 1))
    assert [float(row["longitude_deg"]) for row in table if row["longitude_deg"]][:1] == [-9.083333]
    assert table[0]["names.loads.hold"] == "<script>Adega ñ</script>"
    assert not any("memory" in record for record in found)


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        *((text, f"'{text}") for text in ("=1+1", "+34 600", "-2+3", "@SUM(A1)", "\tx", " =1", "007", "3-4", "1e5")),
        *((text, text) for text in ("Ría de Vigo", 'a "b", c', "2026-03-14T06:00:00.000Z", "3 t hanging")),
        ("a;=1+1", "a;'=1+1"),
        (-0.25, "-0.25"),
        (True, "true"),
        (float("nan"), ""),
        (["=a"], '["=a"]'),
    ],
)
def test_text_stays_text_in_a_spreadsheet_and_numbers_stay_numbers(value, cell):
    write_csv([{"vessel": "a"}, {"=key": {"within": value}}], out := io.BytesIO())
    head, _, row = csv.reader(io.StringIO(out.getvalue().decode("utf-8-sig"), newline=""))
    assert (head[-1], row[-1]) == ("'=key.within", cell)


def test_json_lines_hold_no_nan_and_a_pipe_gets_no_mark():
    write_jsonl([{"gm_m": [float("inf")]}], out := io.BytesIO())
    assert out.getvalue() == b'{"gm_m":[null]}\n'
    reading, writing = os.pipe()
    with os.fdopen(writing, "wb") as pipe:
        write_csv([{"vessel": "Ría"}], pipe)
    with os.fdopen(reading, "rb") as pipe:
        assert pipe.read().decode() == "vessel,seq,time,kind\r\nRía,,,\r\n"


def test_a_damaged_logbook_gives_up_all_that_can_be_read(season):
    whole = records(season)
    spoil(season, b'"do":"undo"')
    done = adriza("log", "export", season)
    saved = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.returncode, f"up to {len(whole) - len(saved)} records" in done.stderr) == (2, True)
    assert len(whole) - 20 < len(saved) < len(whole)
    assert (saved[-1], all(record in whole for record in saved)) == (whole[-1], True)


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        ((4, None, None), "no trip 4. Give 1 to 3"),
        ((0, None, None), "no trip 0"),
        ((1, "2026-03-14", None), "either a trip or its times"),
        ((None, "14/3/2026", None), "not a time"),
        ((None, None, "2026-02-30"), "not a time"),
        ((None, "2030-01-01", None), "no record of that time"),
    ],
)
def test_a_choice_that_cannot_be_is_refused(season, choice, said):
    with pytest.raises(InputError, match=said):
        chosen(Reader(season), *choice)


@pytest.mark.parametrize(
    ("content", "said"), [(None, "no logbook here"), (b"x" * 999, "cannot be read"), (b"", "no trip")]
)
def test_what_is_no_logbook_is_refused_and_left_alone(boat, content, said):
    if content is not None:
        (boat / "data/logbook.sqlite").write_bytes(content)
    with pytest.raises(InputError, match=said), opened(boat / "monitor.toml") as reader:
        chosen(reader, None, None, None)
    assert [path.read_bytes() for path in boat.glob("data/logbook*")] == [content] * (content is not None)


def test_a_typo_in_the_monitor_file_does_not_hide_the_logbook_and_a_full_disk_is_told(season):
    good = read_installation(monitor := season.parent.parent / "monitor.toml")
    last_good.keep(monitor, good.data_dir, good.files)
    edit(monitor, "baud =", "baud")
    assert told_on_a_full_disk("log", "trips", monitor)


def test_the_trip_report_draws_her_track_and_lists_what_happened(season, tmp_path):
    done = adriza("report", "trip", season.parent.parent / "monitor.toml", "--trip", 2, "-o", tmp_path / "trip.html")
    html = (tmp_path / "trip.html").read_text()
    assert (done.returncode, "<script" in html, "http" in html) == (0, False, False)
    text = " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())
    assert "Her clock jumped" in text
    assert re.search(r"1 \+0:00:58 Alarm Lift too heavy 2.8 t hanging.* \+0:01:01 acknowledged by the button", text)
    assert "<script>Adega ñ</script> + 3.00 t" in text
    # 4.8′ of latitude, and 19.4′ of longitude at 42.2° N, make 15.16 miles.
    assert re.search(r" 0:03:3\d 15\.2 -\d+ % ", text)
    track, margins = (ElementTree.fromstring(svg) for svg in re.findall("<svg.*?</svg>", html, re.DOTALL)[:2])
    assert {line.get("class") for line in track.iter("polyline")} == {"is-safe", "is-danger"}
    lowest = max(float(point.split(",")[1]) for point in margins.find("polyline").get("points").split())
    assert lowest > float(margins.find("rect[@fill='#f6cfcf']").get("y"))


@pytest.mark.parametrize("language", ["gl", "es"])
def test_the_trip_report_is_in_each_language(season, language):
    html = trip_page(Reader(season), trips(Reader(season))[2], Translator(language))
    assert Translator(language).say("Lift too heavy") in html
    assert "Lift too heavy" not in html


def test_a_trip_of_one_moment_with_no_position_still_has_a_report(boat):
    (run := Logged(boat, epoch=datetime.fromisoformat("1970-01-01T00:00Z"))).stop()
    assert "No position was recorded" in trip_page(Reader(run.path), *trips(Reader(run.path)), ENGLISH)
