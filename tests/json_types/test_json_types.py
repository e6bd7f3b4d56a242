"""The types against the docs, and against what the product really gives."""

import json
import re
from typing import get_args

import pytest

from onboard.criteria.rule_sets import RULE_SETS
from onboard.criteria.waves.index import WEIGHTS
from onboard.daemon.questions import Criteria, History, Trend, TryOut, answer
from onboard.json_types.assessment import AssessmentJson, ConditionAssessmentJson, RuleSetKey, RuleSetsJson
from onboard.json_types.commands import CommandJson
from onboard.json_types.questions import AnswerJson
from onboard.json_types.records import ConditionRecord, Record, Stamp
from onboard.json_types.snapshot import Snapshot
from onboard.json_types.status import AlertJson, MeasuredRollJson, StatusJson
from onboard.monitor.commands import Command
from onboard.words.translator import ENGLISH
from tests.support.common import TESTS
from tests.support.json_shapes import fields, keys_within, misfits
from tests.support.logged import Logged, records
from tests.support.rig import AT_SEA, IN_THE_RIA, Rig, run_jobs

RECORDS = {get_args(fields(each)["kind"])[0]: each for each in get_args(Record)}
# What the docs put in the type of code, and is not a declared key: values, commands, and the names of checks.
NOT_KEYS = {
    *("safe", "caution", "danger", "geometry", "book", "estimate", "starboard", "port", "assess", "skipper", "broker"),
    *("wind", "tank", "hold", "deck", "hanging", "sensor", "entry", "assumed", "absent", "waiting", "ok", "stale"),
    *("impossible", "A", "F", "wind_heel", "wind_and_roll", "water_on_deck", "lift_heel", "lift_freeboard"),
    *("lift_reserve", "sample", "normal", "screen", "button", "plotter", "scale", "landed", "lay_still"),
    *("switched_off", "loading", "state", "ground", *RECORDS),
    *("least_freeboard", "let_go", "swing"),
}


def section(page, title):
    text = (TESTS.parent / "docs" / page).read_text()
    return re.search(rf"^#+ {title}\n(.*?)(?=^#|\Z)", text, re.S | re.M)[1]


def named(text):
    return set(re.findall(r"`(\w+)`", text))


def rows(text):
    """The names in the first cell of each row, and those in its other cells."""
    return [(named(first), named(rest)) for first, rest in re.findall(r"^\| (`.*?) \|(.*)", text, re.M)]


@pytest.mark.parametrize(
    ("title", "kind", "told_elsewhere"),
    [
        ("Assessment", ConditionAssessmentJson, set()),
        ("Snapshot", StatusJson, keys_within(AssessmentJson | MeasuredRollJson)),
    ],
)
def test_the_docs_name_the_keys_that_the_types_do(title, kind, told_elsewhere):
    text = section("interface.md", title)
    assert set().union(*(keys for keys, _ in rows(text))) == fields(kind).keys()
    assert keys_within(kind) - told_elsewhere - named(text) == set()
    for keys, others in rows(text):
        within = set().union(*(keys_within(fields(kind)[key]) for key in keys))
        assert others - within - fields(kind).keys() - NOT_KEYS == set(), keys


def test_the_docs_name_the_records_and_fields_that_the_types_do():
    text = section("logbook.md", "Records")
    assert set().union(*(kinds for kinds, _ in rows(text))) == RECORDS.keys()
    of_a_condition = named(re.search(r"^A condition has.*?\n\n", text, re.S | re.M)[0])
    told_elsewhere = {"alert": fields(AlertJson), "entry": fields(CommandJson), "condition": of_a_condition}
    assert of_a_condition <= fields(ConditionRecord).keys()
    for kinds, others in rows(text):
        declared = set().union(*(fields(RECORDS[kind]) for kind in kinds)) - {"kind", *fields(Stamp)}
        assert others - declared - NOT_KEYS == set(), kinds
        assert declared - others - {key for kind in kinds for key in told_elsewhere.get(kind, ())} == set(), kinds


def test_the_docs_name_each_criterion_of_the_iswi():
    assert f"`{' '.join(WEIGHTS)}`" in section("interface.md", "Assessment")


def test_each_rule_set_has_its_public_name():
    assert list(RULE_SETS) == list(get_args(RuleSetKey)) == list(fields(RuleSetsJson))


def test_a_command_has_the_keys_of_its_models():
    assert fields(CommandJson).keys() == {key for model in get_args(Command) for key in model.model_fields}


def as_sent(message):
    return json.loads(json.dumps(message, allow_nan=False))


def test_real_snapshots_answers_and_records_fit_their_types(boat):
    rig = Logged(boat)
    snapshots = [rig.snapshot]
    rig.run(4, position=IN_THE_RIA, track="GPVTG,90,T,,M,10,N,,K")
    rig.apply("set_sea", hs_m=1.5, off_bow_deg=180)
    run_jobs(rig.monitor, rig.now_s)
    rig.run(1)
    snapshots.append(rig.advised())
    rig.apply("add", feed="loads.deck", amount=9, sure=True)
    rig.run(4, position=AT_SEA)
    snapshots.append(rig.advised())
    rig.run(4, hook=500)
    snapshots.append(rig.snapshot)
    rig.apply("acknowledge")
    for feed in ("loads.deck", "loads.hold"):
        rig.apply("set", feed=feed, amount=60, sure=True)
    snapshots.append(rig.snapshot)
    rig.apply("land", sure=True)
    rig.run(2, position=IN_THE_RIA)
    rig.stop()

    calm, loaded, lifting, sunk = snapshots[1:]
    assert all([calm["sea"]["picture"], calm["assessment"]["iswi"], calm["limits"], lifting["assessment"]["lifting"]])
    assert (bool(loaded["screen"]["done"]), sunk["assessment"]["afloat"]) == (True, False)
    assert [misfit for each in snapshots for misfit in misfits(as_sent(each), Snapshot)] == []

    written, alerts = records(rig.path), records(rig.path, "alert")
    assert {record["kind"] for record in written} == RECORDS.keys() - {"roll", "replaced", "freeboard"}
    assert [misfit for record in written for misfit in misfits(record, RECORDS[record["kind"]])] == []

    questions = History(about="history"), Criteria(about="criteria"), Trend(about="trend")
    for question in (*questions, TryOut(about="try", amounts={"loads.deck": 5})):
        assert misfits(as_sent(answer(question, rig.monitor, alerts, ENGLISH, rig.now_s)), AnswerJson) == []


def test_a_key_that_is_missing_undeclared_or_of_another_type_is_a_misfit(boat):
    snapshot = as_sent(Rig(boat).run(1))
    del snapshot["assessment"]["ground"]["cmo"]
    snapshot["loading"][0]["value"], snapshot["screen"]["extra"] = None, 1
    assert sorted(misfits(snapshot, Snapshot)) == [
        ".assessment.ground.cmo is missing",
        ".loading[0].value is None",
        ".screen.extra is not declared",
    ]
