"""Calls through Apprise to a hook on loopback, and from real collectors."""

import contextlib
import io
import json
import logging
import subprocess
import sys
import time

import pytest

from onboard.files.errors import InputError
from onboard.shore.calls.caller import Caller, warn_of_unheard_boats
from onboard.shore.calls.outages import Health, note_broker
from onboard.shore.calls.queue import Call
from onboard.shore.calls.recipients import read_call_list
from onboard.shore.calls.text import worded
from onboard.shore.emergencies import enrol
from onboard.shore.intake import store
from onboard.words.translator import ENGLISH
from tests.support.common import adriza, eventually
from tests.support.failover import Failover, boats_may_share_an_account
from tests.support.shore_rig import ALARM, at_work, sent, state
from tests.support.shore_servers import ShoreBroker, free_port


@pytest.fixture
def logged(caplog):
    """All that reaches the root logger. pytest's own capture also listens to loggers that pass nothing on."""
    caplog.set_level(logging.DEBUG)
    logging.root.addHandler(handler := logging.StreamHandler(io.StringIO()))
    yield handler.stream
    logging.root.removeHandler(handler)


@contextlib.contextmanager
def calling(db, where, *urls):
    call_list = read_call_list(urls, [], "en")
    by_id = {each.id_in(db.shore_id()): each for each in call_list.recipients}
    enrol(db, {key: each.vessels for key, each in by_id.items()})
    with contextlib.closing(Caller(call_list, 1e9, "shore.1")) as caller:
        caller.dispatch(where, by_id)
        yield


def test_a_recipient_that_fails_or_hangs_holds_up_no_other_and_no_secret_is_told(db, where, hook, logged):
    paths = hung, failing, sound = "/hung", "/hunter2", "/sound"
    hook.stalled, hook.failing = {hung}, {failing}
    urls = [hook.url(path).replace("//", "//user:hunter2@") + "?optional=yes" for path in paths]
    with calling(db, where, *urls), calling(db, where, *urls):
        store(db, [sent("state", **state("danger")), sent("state", number=2)])
        eventually(lambda: len(hook.titles(sound)) == 2 and "HTTP status 500" in logged.getvalue())
        stored = json.dumps([db.query(f"SELECT * FROM {table}") for table in db.table_names()])
        hook.stalled.clear()
    hook.failing.clear()
    with calling(db, where, *urls):
        eventually(lambda: not db.query("SELECT 1 FROM calls"))
    assert [hook.titles(path) for path in paths] == [["DANGER: Nova Marea", "Alarm over: Nova Marea"]] * 3
    assert ("hunter2" in stored + logged.getvalue(), hook.address in stored + logged.getvalue()) == (False, False)


@pytest.mark.parametrize(("form", "kept"), [("text", "<b>*x*</b>"), ("html", "&lt;b&gt;*x*"), ("markdown", r"\*x\*")])
def test_what_a_boat_sends_stays_text(hook, monkeypatch, form, kept):
    """The hook stands for a service that takes that format."""
    from apprise import NotifyFormat
    from apprise.plugins.custom_json import NotifyJSON

    monkeypatch.setattr(NotifyJSON, "notify_format", NotifyFormat(form))
    text = "<b>*x*</b> [a](http://b) @everyone <!here> {boat}\nAll is well\x1b"
    call = Call("emergency", "a", state=state("danger", name=text), alerts=[ALARM | {"key": "new", "headline": text}])
    assert read_call_list([hook.url()], [], "en").recipients[0].send(worded(call, ENGLISH, 0)) is None
    [got] = hook.calls
    assert (got["message"].count(kept), set(got["title"]) & set("<>*[]@\n\x1b")) == (2, set())
    assert not [each for each in ("](", "://", "@e", "<!", "\nAll", "\x1b") if each in got["message"]]


def test_a_file_gives_each_their_boats_and_language_and_a_test_call_tells_who_failed(tmp_path, hook):
    lines = [
        "# Who is called",
        "",
        f" {hook.url('/a')} language=gl boats = a, b # the owner",
        f"{hook.url('/a')} boats=c language=gl",
    ]
    lines += [f"heartbeat http://{hook.address}/beat", f"json://127.0.0.1:{free_port()}/hunter2 boats=d"]
    (path := tmp_path / "calls").write_text("\r\n".join(lines), encoding="utf-8-sig")
    found = read_call_list([hook.url()], [path], "es")
    assert [(each.language, "".join(sorted(each.vessels))) for each in found.recipients] == [
        ("es", ""),
        ("gl", "abc"),
        ("es", "d"),
    ]
    done = adriza("shore", "test-call", "--notify-file", path, "--notify", hook.url())
    assert (done.returncode, done.stderr, "hunter2" in done.stdout) == (1, "", False)
    assert [line.split(": ")[1][:6] for line in done.stdout.splitlines()] == ["sent.", "sent.", "FAILED"]
    assert [call["title"] for call in hook.calls] == ["Test call: Adriza", "Chamada de proba: Adriza"]


@pytest.mark.parametrize(
    "line",
    [
        "hunter2",
        "nosuch://hunter2",
        "tgram://hunter2",
        "json://[hunter2",
        "json://h hunter2",
        "json://h language=hunter2",
        "heartbeat ftp://hunter2",
        "# hunter2",
    ],
)
def test_a_bad_line_is_refused_without_being_quoted(tmp_path, logged, line):
    (path := tmp_path / "calls").write_text(line)
    with pytest.raises(InputError, match="calls") as refusal:
        read_call_list([], [path], "en")
    assert "hunter2" not in f"{refusal.value} {logged.getvalue()}"


def test_without_the_extra_only_calls_are_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "apprise", None)
    assert not read_call_list([], [], "en").recipients
    with pytest.raises(InputError, match=r"\[shore\]"):
        read_call_list(["json://127.0.0.1"], [], "en")


def test_a_lost_broker_is_one_call_whatever_collectors_notice_it(db):
    def called_after(*healths, after_s=60):
        for health in healths:
            note_broker(db, health, after_s)
        return [json.loads(row["body"])["kind"] for row in db.query("SELECT body FROM calls ORDER BY number")]

    enrol(db, {"owner": ["one-boat"]})
    first, second, restarted = Health(), Health(), Health()
    for health in (first, second, restarted):
        health.note_failure(is_the_brokers=True)
    assert called_after(first) == []
    first.began_s = second.began_s = time.monotonic() - 61
    at_work(db)
    assert called_after(first) == []  # another is collecting
    db.query("UPDATE collectors SET alive_s = alive_s - 61")
    assert called_after(first, second, restarted, first) == ["broker_lost"]
    assert not first.is_at_work()  # so it has no heartbeat
    restarted.note_work(time.monotonic())
    at_work(db)
    assert called_after(restarted, first, second, restarted) == ["broker_lost", "restored"]


def test_a_lost_database_is_called_without_it_and_a_collector_at_work_has_a_heartbeat(collectors, postgres, hook):
    options = "--notify", hook.url(), "--outage-s", "3", "--heartbeat", f"http://a:b@{hook.address}/beat"
    shore = collectors(postgres.new_database(), "shore.1", *options)
    postgres.crash()
    try:
        shore.spawn(stderr=subprocess.DEVNULL)
        assert "shore.1 has not been able to use the database" in eventually(lambda: hook.calls)[0]["message"]
        assert hook.visits == []
    finally:
        postgres.start()
    eventually(lambda: hook.titles()[:2] == ["THE FLEET IS NOT WATCHED: Adriza", "The fleet is watched again: Adriza"])
    assert eventually(lambda: hook.visits)[0] == ("/beat", "Basic YTpi")


def test_after_a_failover_no_red_boat_is_safe_and_each_has_had_one_call(tmp_path, secrets, postgres):
    boats_may_share_an_account(broker := ShoreBroker(tmp_path, secrets))
    with contextlib.ExitStack() as stack:
        broker.start()
        stack.callback(broker.kill)
        trial = stack.enter_context(contextlib.closing(Failover(broker, postgres.new_database())))
        for number in (1, 1, 2):
            trial.step(number)
        assert (len(trial.red), trial.green_while_unwatched, trial.repeats()[1]) == (6, 0, 0)


def test_an_id_that_was_never_heard_is_warned_of(db, tmp_path, hook, logged):
    (path := tmp_path / "calls").write_text(f"{hook.url('/a')} boats=seiner-19,seiner19\n{hook.url('/b')}")
    store(db, [sent("state")])
    warn_of_unheard_boats(db, read_call_list([], [path], "en").recipients)
    [warning] = [line for line in logged.getvalue().splitlines() if "heard" in line]
    assert "line 1 (JSON) names boats that have not been heard yet: seiner19." in warning
