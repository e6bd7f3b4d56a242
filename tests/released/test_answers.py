"""Each kind of broken promise is noticed, and an addition is not taken for one."""

import copy
import dataclasses
import sys
from typing import Literal

import pytest
import typer
from pydantic import create_model

from onboard.cli.app import app
from tests.released import declared
from tests.released.answers import Answer, broken
from tests.support.common import TESTS

RELEASED = Answer.read(TESTS / "released/0.1.0/answers/declared")


def broken_today():
    return broken(RELEASED, Answer(declared.declared()))


def replace_everywhere(monkeypatch, name, new):
    old = declared.named(name)
    for module in [each for each in sys.modules.values() if getattr(each, "__dict__", {}).get(name) is old]:
        monkeypatch.setattr(module, name, new)


def test_a_command_that_goes_or_changes(monkeypatch):
    def status(monitor: str, other: str, json: str = ""): ...

    def ui(monitor: str, language: Literal["gl", "en"] = typer.Option(), new: int = 0): ...

    others = [each for each in app.registered_commands if each.callback.__name__ not in ("status", "ui", "run_daemon")]
    monkeypatch.setattr(app, "registered_commands", others)
    for command in (status, ui):
        app.command()(command)
    assert broken_today() == [
        "gone: adriza run",
        "gone: adriza run argument 1",
        "gone: adriza status --json",
        "gone: adriza ui --language VALUE: takes es",
        "new: adriza status: needs argument 2",
        "new: adriza ui: needs --language VALUE",
    ]


def test_a_file_key_that_goes_or_changes(monkeypatch):
    model = declared.named("MonitorFile")
    keys = {key: (each.annotation, each) for key, each in model.model_fields.items() if key != "look_ahead_s"}
    changes = {"data_dir": (str, ...), "ground_dwell_s": (str, ""), "language": (Literal["en", "es"], "en")}
    replace_everywhere(monkeypatch, "MonitorFile", create_model("MonitorFile", **keys | changes, new=(int, 0)))
    assert broken_today() == [
        "gone: monitor_file.ground_dwell_s: number",
        "gone: monitor_file.language: takes gl",
        "gone: monitor_file.look_ahead_s: number",
        "new: monitor_file: needs data_dir",
    ]


def test_an_alert_that_goes_or_takes_another_number(monkeypatch):
    rules = [each for each in declared.named("RULES") if each.key != "tender"]
    rules = [dataclasses.replace(each, number=999) if each.key == "heel" else each for each in rules]
    replace_everywhere(monkeypatch, "RULES", rules)
    assert broken_today() == ["gone: alert heel: number 102", "gone: alert tender: number 121"]


SNAPSHOT = {"gm_m": 0.7, "sea": None, "alerts": [{"key": "heel"}, {"key": "tender"}]}


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda now: now.update(more=1, gm_m=0.7000001), []),
        (lambda now: now.pop("sea"), ["gone: status.sea", "gone: .sea"]),
        (lambda now: now.update(gm_m="0.7"), ["gone: status.gm_m: number", "changed: .gm_m"]),
        (lambda now: now.update(gm_m=None), ["gone: status.gm_m: number", "changed: .gm_m"]),
        (lambda now: now.update(gm_m=0.701), ["changed: .gm_m"]),
        (lambda now: now["alerts"].pop(), ["changed: .alerts"]),
        (lambda now: now["alerts"].reverse(), ["changed: .alerts[0].key", "changed: .alerts[1].key"]),
    ],
)
def test_json_that_loses_a_key_a_type_or_a_value(change, told, tmp_path):
    released, today = Answer(values=SNAPSHOT), Answer(values=copy.deepcopy(SNAPSHOT))
    change(today.values)
    for answer in (released, today):
        answer.note("status", answer.values)
    released.write(tmp_path / "status")
    assert [line.partition(" was ")[0] for line in broken(Answer.read(tmp_path / "status"), today)] == told
