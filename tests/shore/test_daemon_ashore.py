"""From the real daemon to the shore, and to the displays aboard."""

import json
from types import SimpleNamespace

import jsonschema
import pytest

from onboard.daemon.ashore import Ashore
from onboard.files.errors import InputError
from onboard.installation.load import read_installation
from onboard.telemetry import messages
from tests.support.common import TESTS, adriza, append, edit, eventually
from tests.support.kills import trial
from tests.support.live import amounts, in_force
from tests.support.shore_rig import Listener

SCHEMA = json.loads((TESTS.parent / "docs/telemetry.schema.json").read_text())


def test_the_published_schema_is_the_one_that_the_shore_checks_by():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert messages.schema() == SCHEMA, "run: python -m onboard.telemetry.messages > docs/telemetry.schema.json"


def test_her_alarm_reaches_the_shore_and_the_displays_and_nothing_comes_back(live):
    """The uplink's broker is the boat's own, with no more than its url."""
    append(live.monitor, "displays = true")
    ashore = Listener(live.broker.url, topic="adriza/#")
    live.says["gps"] = "GPGLL,4213.800,N,00845.600,W"
    live.start()
    eventually(lambda: [each for each in ashore.heard("aboard") if each["state"] == "safe"])
    eventually(lambda: ashore.heard("state"))
    live.says["hook"] = "9000"
    eventually(lambda: ashore.heard("state")[-1]["state"] == ashore.heard("aboard")[-1]["state"] == "danger")
    eventually(lambda: [record for record in ashore.records() if record["kind"] == "alert"])
    assert ashore.heard("state")[-1]["alerts"][0]["key"] == "lift_heavy"
    assert (ashore.heard("state")[-1]["latitude_deg"], ashore.heard("aboard")[-1]["latitude_deg"]) == (42.25, None)
    live.kill()
    eventually(lambda: ashore.heard("link")[-1]["link"] == "lost" and ashore.heard("aboard")[-1]["state"] == "unknown")
    late = Listener(live.broker.url, topic="adriza/#")
    assert [each["state"] for each in eventually(lambda: late.heard("aboard"))] == ["unknown"]
    for message in ashore.messages:
        leaf = message.topic.rpartition("/")[2].replace("aboard", "state")
        if message.payload:
            jsonschema.validate(json.loads(message.payload), SCHEMA | {"anyOf": [{"$ref": f"#/$defs/{leaf}"}]})
            assert b"42.23" not in message.payload

    count = len(ashore.heard("records"))
    live.start()
    eventually(lambda: ashore.heard("records")[count:])
    live.until_state("danger")
    for leaf in ("resend", "state", "aboard", "records", "command"):
        for command in ({"do": "acknowledge"}, {"do": "silence"}, {"do": "set", "feed": "loads.deck", "amount": 1}):
            ashore.say(f"adriza/v1/seiner-19/{leaf}", json.dumps(command).encode())
    logbook, count = ashore.heard("records")[0]["logbook"], len(ashore.heard("records"))
    ashore.say("adriza/v1/seiner-19/resend", json.dumps({"logbook": logbook, "missing": [[0, 1]]}).encode())
    eventually(lambda: [each for each in ashore.heard("records")[count:] if each.get("after") == 0])
    after = live.until_state("danger")
    assert (after["alerts"][0]["state"], amounts(after)["loads.deck"], live.records("entry")) == ("active", 0, [])
    live.process.terminate()
    eventually(lambda: ashore.heard("link")[-1]["link"] == "stopped")


def test_a_refusal_is_an_alert_aboard_and_the_alarms_go_on(live, shore_broker):
    edit(
        live.monitor, f'[telemetry]\nurl = "{live.broker.url}"', f'[telemetry]\nurl = "{shore_broker.url("seiner-19")}"'
    )
    live.start()
    refused = live.until(lambda snapshot: "uplink_refused" in in_force(snapshot))
    assert "certificate is not trusted" in json.dumps(refused)
    live.says["hook"] = "9000"
    live.until_state("danger")
    assert "s3cret" not in adriza("status", live.monitor, "--json").stdout


def test_trouble_with_the_displays_is_not_blamed_on_the_shore(boat):
    (boat / "monitor.toml").write_text(
        'vessel = "vessel.toml"\ncondition = "departure.toml"\ntelemetry.displays = true'
    )
    faults = {}
    Ashore(SimpleNamespace(installation=read_installation(boat / "monitor.toml")), faults.__setitem__).after_step([], 0)
    assert {signal.value for signal, trouble in faults.items() if trouble} == {"displays"}


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ('url = "mqtt://a:hunter2@h"\nca_file = "ca.crt"', "mqtts://"),
        ('url = "mqtts://a:hunter2@h"\npassword_file = "word"', "Remove the first"),
        ('url = "mqtts://a:hunter2@h"\nkey_file = "key"', "without its certificate"),
        ('url = "https://a:hunter2@h"', "not a broker's address"),
        ('profile = "lean"', "names no broker"),
    ],
)
def test_keys_that_cannot_work_are_refused(boat, keys, told):
    edit(boat / "monitor.toml", 'url = "mqtt://127.0.0.1:1884"', keys)
    with pytest.raises(InputError, match=told) as refusal:
        read_installation(boat / "monitor.toml")
    assert "hunter2" not in str(refusal.value)


def test_kills_restarts_and_cuts_lose_nothing(boat, secrets, tmp_path):
    outcome = trial(tmp_path, boat, secrets, kills=4, seed=3)
    assert all(outcome[key] for key in ("entries", "alerts", "broker kills", "collector kills", "link cuts"))
