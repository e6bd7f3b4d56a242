"""What the shore stores and makes of it, in SQLite and in PostgreSQL."""

import contextlib
import csv
import io
import itertools
import json
import random
import shutil
import sqlite3

import pytest

from onboard.files.errors import InputError
from onboard.shore import collectors, export, history, tables
from onboard.shore.arrivals import Malformed, arrival
from onboard.shore.database import UnavailableError
from onboard.shore.fleet import boat, fleet
from onboard.shore.intake import store
from onboard.shore.opening import connect, opened
from tests.released.answers import differences
from tests.released.boat import stored_records
from tests.support.common import TESTS, eventually
from tests.support.shore_rig import ALARM, NOON, at_work, parcel, sent, state

GOOD = (
    b'{"vessel":"seiner-19","logbook":"a","after":0,"through":1,"records":[{"seq":1,"time":"%s","kind":"entry","x":1}]}'
)
GOOD %= NOON.encode()
MALFORMED = [
    b"\xff\x00\xfe",
    b"[]",
    b"[" * 100_000,
    GOOD[:-5],
    *(
        GOOD.replace(old, new)
        for old, new in [
            (b'"x":1', b'"x":NaN'),
            (b'"x":1', b'"x":1e999'),
            (b'"x":1', b'"x":"\\u0000"'),
            (b'"x":1', b'"x":"\\ud800"'),
            (b'"x":1', b'"x":' + b"[" * 500 + b"]" * 500),
            (b'"x":1', b'"x":' + b"9" * 5000),
            (b'"x":1', b'"x":"' + b"x" * 2_000_000 + b'"'),
            (b'"seq":1', b'"seq":"1"'),
            (b'"seq":1', b'"seq":true'),
            (b'"seq":1', b'"seq":2'),
            (b'"through":1', b'"through":99999999999999999999'),
            (b'"a"', b'"a\\n"'),
            (b"2026", b"soon"),
            (b"seiner-19", b"other"),
        ]
    ),
]
FLOODING = state("caution", alerts=[ALARM | {"key": "water_gaining"}])
RESTARTED_IN_DANGER = [sent("state", **state("danger")), sent("state", boot="second", **state("unknown"))]


def standing(db, vessel="seiner-19"):
    at_work(db)
    return boat(db, vessel).standing.name


def exported(where, form="jsonl", vessel=None, set_aside=False):
    export.write(where, form, vessel, set_aside, out := io.BytesIO())
    text = out.getvalue().decode("utf-8-sig")
    return (
        [json.loads(line) for line in text.splitlines()] if form == "jsonl" else list(csv.DictReader(io.StringIO(text)))
    )


def test_each_record_is_stored_once_in_whatever_order_and_however_often_it_comes(db, where):
    chance = random.Random(1)
    parcels = [parcel(after, after + 40) for after in range(0, 1200, 25)] * 2
    chance.shuffle(parcels)
    while parcels:
        store(db, [parcels.pop() for _ in range(min(chance.randint(1, 9), len(parcels)))])
    expected = [{"vessel": "seiner-19", "seq": n, "time": NOON, "kind": "entry", "n": n} for n in range(1, 1216)]
    assert (exported(where), boat(db, "seiner-19").missing) == (expected, 0)
    assert list(history.records(db, "seiner-19", newest_first=True)) == expected[::-1]


def test_numbers_that_begin_again_lose_nothing(db, where):
    """With a new logbook, or with a whole card put back from a copy."""
    store(db, [parcel(0, 2, logbook="z", age_s=60), parcel(0, 1, logbook="z", vessel="other")])
    store(
        db,
        [
            parcel(0, 2, logbook="b", time="1970-01-01T00:00:09Z"),
            parcel(1, 2, logbook="z", time="2027-01-01T00:00:00Z"),
        ],
    )
    found = [(each["seq"], each["time"][:4]) for each in exported(where, vessel="seiner-19")]
    assert found == [(1, "2026"), (2, "2026"), (2, "2027"), (1, "1970"), (2, "1970")]


def test_what_has_not_come_is_counted_and_told(db, where, capsys):
    store(db, [parcel(2, 5), parcel(7, 8, records=[]), sent("state", logbook="a", sent=10)])
    assert boat(db, "seiner-19").missing == 2 + 2 + 2
    exported(where)
    assert "have not come yet from seiner" in capsys.readouterr().err


def test_malformed_messages_are_set_aside_and_spoil_no_batch(db, where):
    bad = [arrival("adriza/v1/seiner-19/records", payload, None, False) for payload in MALFORMED]
    bad += [arrival(topic, GOOD, None, False) for topic in ("adriza/v1//records", "adriza/v1/a'; --/records")]
    bad += [sent("state", every_s=-1), sent("state", state="fine"), sent("state", gm_m="1"), sent("link", link=None)]
    assert [each for each in bad if not isinstance(each, Malformed)] == []
    store(db, [*bad, arrival("adriza/v1/seiner-19/records", GOOD.replace(b'"x":1', b'"vessel":"other"'), None, False)])
    assert [(each["vessel"], each["seq"]) for each in exported(where)] == [("seiner-19", 1)]
    aside = exported(where, set_aside=True)
    assert [each["bytes"] for each in aside[: len(MALFORMED)]] == list(map(len, MALFORMED))
    assert "another boat" in aside[len(MALFORMED) - 1]["reason"]
    assert max(len(json.dumps(each)) for each in aside) < 3000


def test_what_is_set_aside_is_bounded_and_one_boat_does_not_crowd_out_another(db, where, monkeypatch):
    store(db, [sent("link", "other")])
    store(db, [sent("link")] * 300)
    assert [each["vessel"] for each in exported(where, set_aside=True)] == ["other"] + ["seiner-19"] * 100
    monkeypatch.setattr("onboard.shore.intake.MOST_SET_ASIDE", 120)
    store(db, [sent("link", f"boat-{number}") for number in range(50)])
    assert len(exported(where, set_aside=True)) == 120


def test_text_stays_text_in_a_spreadsheet(db, where):
    store(db, [parcel(0, 1, records=[{"seq": 1, "time": NOON, "kind": "entry", "note": "=1+1 Ría\\u0000", "t": -2.5}])])
    assert [(row["note"], row["t"]) for row in exported(where, "csv")] == [("'=1+1 Ría\\u0000", "-2.5")]


@pytest.mark.parametrize(
    ("messages", "expected"),
    [
        ([sent("state", time="1970-01-01T00:00:00Z")], "SAFE"),
        ([sent("state", time="2099-01-01T00:00:00Z", age_s=40)], "OUT_OF_COVERAGE"),
        ([sent("state", age_s=400, every_s=300)], "SAFE"),
        ([sent("state", age_s=None, retained=True)], "OUT_OF_COVERAGE"),
        ([sent("state", age_s=40), sent("state", age_s=None)], "OUT_OF_COVERAGE"),
        ([sent("state"), sent("link", link="lost")], "OUT_OF_COVERAGE"),
        ([sent("state"), sent("link", link="stopped"), sent("link", link="lost")], "OFF"),
        ([sent("state", **state("danger"), age_s=40)], "SILENT_IN_DANGER"),
        ([sent("link", link="lost"), sent("state", **state("danger"))], "SILENT_IN_DANGER"),
        ([sent("state", **state("danger")), sent("link", link="stopped")], "OFF_IN_DANGER"),
        ([*RESTARTED_IN_DANGER], "UNKNOWN"),
        ([*RESTARTED_IN_DANGER, sent("link", boot="second", link="lost")], "SILENT_IN_DANGER"),
        ([*RESTARTED_IN_DANGER, sent("link", boot="second", link="stopped")], "OFF_IN_DANGER"),
        ([*RESTARTED_IN_DANGER, sent("state", boot="third"), sent("link", boot="third", link="stopped")], "OFF"),
        ([sent("state", connection=2), sent("link", link="lost")], "SAFE"),
        ([sent("link", link="lost"), sent("state", boot="second")], "SAFE"),
        ([sent("state", number=2, **state("danger")), sent("state")], "DANGER"),
        ([sent("state", boot="second", **state("danger")), sent("state", number=9, age_s=5)], "DANGER"),
        ([sent("state", number=9, age_s=5), sent("state", boot="second", **state("caution"))], "CAUTION"),
        ([sent("state"), sent("state", boot="second", **state("danger")), sent("state")], "DANGER"),
        ([sent("state", **FLOODING), sent("link", link="lost")], "SILENT_IN_DANGER"),
        ([parcel(0, 1)], "OUT_OF_COVERAGE"),
    ],
)
def test_how_a_boat_stands_goes_by_the_shores_clock(tmp_path, messages, expected):
    with opened(str(tmp_path / "fleet.sqlite"), create=True) as db:
        for message in messages:
            store(db, [message])
        assert standing(db) == expected


def test_the_shores_clock_being_put_back_leaves_no_boat_green_or_stuck(db):
    store(db, [sent("state")])
    db.query("UPDATE boats SET heard_s = heard_s + 3600, due_s = due_s + 3600")
    assert standing(db) == "OUT_OF_COVERAGE"
    store(db, [sent("state", boot="second", **state("danger"))])
    assert standing(db) == "DANGER"


def test_the_fleet_is_worst_first_and_never_green_without_a_collector(db):
    boats = {"a": ("safe", 0), "b": ("safe", 99), "c": ("caution", 99), "d": ("caution", 0), "e": ("unknown", 0)}
    boats |= {"f": ("danger", 0), "g": ("danger", 99)}
    store(db, [sent("state", key, age_s, **state(word, name=f"100% {key}")) for key, (word, age_s) in boats.items()])
    at_work(db)
    assert [each.vessel for each in fleet(db, 0, 9).boats] == list("gfedcba")
    assert [each.vessel for each in fleet(db, 2, 2).boats] == list("ed")
    assert [each.vessel for each in fleet(db, 0, 9, "% C").boats] == ["c"]
    collectors.sign_off(db, 1)
    assert {key.name: count for key, count in fleet(db, 0, 9).counts.items()} == {"WAS_IN_DANGER": 2, "NO_NEWS": 5}


def test_only_a_collector_that_is_running_and_has_caught_up_vouches_for_a_state(db, where):
    store(db, [sent("state", every_s=300)])
    with contextlib.closing(connect(where)) as first:
        at_work(first)
        assert boat(db, "seiner-19").standing.name == "SAFE"
        collectors.report(first, first.slot, is_behind=True, lag_s=9)
        assert boat(db, "seiner-19").standing.name == "NO_NEWS"
        at_work(first)
    eventually(lambda: not db.held_slots())  # it is killed, with no word
    assert boat(db, "seiner-19").standing.name == "NO_NEWS"
    collectors.join(db, "shore.1")
    assert boat(db, "seiner-19").standing.name == "NO_NEWS"


def test_a_database_in_latin_1_takes_any_text(postgres):
    where, note = postgres.new_database("ENCODING LATIN1 TEMPLATE template0"), "Ría – 漁 🐟 \\u2013"
    records = [{"seq": 1, "time": NOON, "kind": "entry", "note": note}]
    with opened(where, create=True) as db:
        for vessel in ("peñón", "Ψαράς") * 2:
            store(db, [sent("state", vessel, name=note), parcel(0, 1, vessel, records=records), sent("link", x=note)])
        assert [boat(db, vessel).state["name"] for vessel in ("peñón", "Ψαράς")] == [note] * 2
    assert [(each["vessel"], each["note"]) for each in exported(where)] == [("peñón", note), ("Ψαράς", note)]


def test_the_fleet_is_worse_when_another_boat_is_in_danger_or_silent_whatever_the_counts(db):
    at_work(db)
    seen = [fleet(db, 0, 0)]
    for number, news in enumerate(
        [
            {"a": ("danger", 0), "b": ("safe", 0)},
            {"a": ("safe", 0), "b": ("danger", 0)},
            {"a": ("danger", 0)},
            {"a": ("safe", 0), "b": ("danger", 9999)},
            {"a": ("caution", 0)},
            {"b": ("danger", 0)},
        ]
    ):
        fields = {"number": number, "every_s": 1000}
        store(db, [sent("state", key, age_s, **fields, **state(word)) for key, (word, age_s) in news.items()])
        at_work(db)
        seen.append(fleet(db, 0, 0))
    assert [now.is_worse_than(before) for before, now in itertools.pairwise(seen)] == [True] * 4 + [False] * 2


def test_the_sample_of_format_1_opens_and_is_migrated_whole_or_not_at_all(where, tmp_path, monkeypatch):
    kept = TESTS / "released/0.1.0/files"
    stored = stored_records(shutil.copyfile(kept / "shore.sqlite", tmp_path / "kept.sqlite"))
    if where.endswith("sqlite"):
        shutil.copyfile(kept / "shore.sqlite", where)
    else:
        with pytest.importorskip("psycopg").connect(where) as raw:
            raw.execute((kept / "shore-postgres.sql").read_text())
    released, step = tables.MIGRATIONS, "ALTER TABLE boats ADD COLUMN later TEXT"
    with opened(where) as db:  # a reader leaves it as it is
        assert (boat(db, "ardora").standing.name, db.table_names() & tables.ADDED.keys()) == ("WAS_IN_DANGER", set())
    with opened(where, create=True) as db:
        assert db.query("SELECT format FROM shore") == [{"format": 1}]
        store(db, [parcel(0, 3)])
        at_work(db)
        hers = boat(db, "ardora")
        assert (hers.standing.name, hers.state["name"], hers.missing) == ("SILENT_IN_DANGER", "Ardora", 0)
    monkeypatch.setattr(tables, "MIGRATIONS", (*released, (step, "NONSENSE")))
    with pytest.raises(UnavailableError):
        connect(where)
    monkeypatch.setattr(tables, "MIGRATIONS", (*released, (step,)))
    records = exported(where)
    assert list(differences(stored, records[:-3])) == []
    assert [each["n"] for each in records[-3:]] == [1, 2, 3]
    monkeypatch.undo()
    with pytest.raises(InputError, match="newer release"):
        connect(where)


@pytest.mark.parametrize(
    "template",
    [
        "postgresql://adriza:hunter2@127.0.0.1:{port}/postgres",
        "postgresql://adriza:x@hunter2@127.0.0.1:{port}/postgres",
        "postgresql://127.0.0.1:hunter2/x@127.0.0.1:{port}/postgres",
        "postgresql://adriza:hunter2%zz@127.0.0.1:{port}/postgres",
        "postgresql://adriza@127.0.0.1:{port}/postgres?password=hunter2&odd",
        "mysql://adriza:hunter2@127.0.0.1:{port}/x",
        "host=127.0.0.1 password=hunter2",
    ],
)
def test_no_error_shows_the_databases_password(postgres, template):
    with pytest.raises(InputError) as refusal, opened(template.format(port=postgres.port), create=True):
        pass
    assert "hunter2" not in str(refusal.value)


def test_what_is_not_a_shore_database_is_left_alone(tmp_path):
    (tmp_path / "text").write_text("some notes " * 50)
    with contextlib.closing(sqlite3.connect(tmp_path / "logbook")) as raw:
        raw.execute("CREATE TABLE records (seq)")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for name, create in (("text", True), ("logbook", True), ("absent", False), ("no/folder", True)):
        with pytest.raises(InputError, match=name), opened(str(tmp_path / name), create):
            pass
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
