"""What is asked of a release when its files are kept, and of today's code in each run of the tests.

Each question gets a boat whose folder is a fresh copy of the kept files.
"""

import json
import sqlite3
from itertools import islice

import jsonschema

from tests.released.answers import Answer, differences
from tests.released.boat import AT_SEA, Subscriber, alert_keys, stored_records
from tests.released.recordings import dying_away_deg, rolling_deg, write_recording
from tests.support.common import append, eventually

# These follow from how the files were read. The verdicts do not belong here, since a later release may be stricter.
_AS_READ = (
    *("vessel", "condition", "basis", "displacement_t", "lcg_m", "tcg_m", "kg_m", "free_surface_m", "gm_m"),
    *("draught_m", "trim_m", "freeboard_m", "flooding_angle_deg", "roll_period_s", "ground"),
)
_ONLY_LIVE = "start", "files", "stop", "arrival", "departure"  # a replay gives the other kinds of record


def files(boat):
    answer = Answer()
    for vessel in sorted(boat.folder.glob("**/vessel.toml")):
        conditions = sorted(set(vessel.parent.glob("*.toml")) - {vessel, vessel.with_name("monitor.toml")})
        is_hers = vessel.parent == boat.folder
        options = ["--grounds", "grounds.geojson", "--position", "42.23,-8.76"] if is_hers else ["--no-waves"]
        results = boat.json_lines("assess", vessel, *conditions, *options, "--json")
        for condition, result in zip(conditions, results, strict=True):
            answer.note("assess", result)
            climate = {"climate": result["iswi"]["climate"]} if is_hers else {}
            answer.values[str(condition.relative_to(boat.folder))] = {key: result[key] for key in _AS_READ} | climate
    boat.run("check", "by-mesh/monitor.toml")  # as init wrote it. The daemon reads hers
    return answer


def recordings(boat):
    at_sea = write_recording(boat.folder / "sea.log", islice(rolling_deg(6.0, 0.5), 720), 0.5)
    harbour = write_recording(boat.folder / "harbour.log", dying_away_deg(6.0, 0.2), 0.2)
    answer, options = Answer(), ("--gm", 0.64, "--json")
    answer.note("roll", *boat.json_lines("roll", "vessel.toml", at_sea, *options))
    answer.note("roll --harbour", *boat.json_lines("roll", "vessel.toml", harbour, "--harbour", *options))
    answer.note("decode", reading := boat.json_lines("decode", at_sea)[1])
    answer.values["reading"] = reading
    return answer


def logbook(boat):
    path, answer = boat.folder / "data/logbook.sqlite", Answer()
    stored = stored_records(path)
    answer.values["exported"] = _whole(boat.json_lines("log", "export", path), stored)
    # Its exit status is 0 only if the alerts are those that were recorded.
    replayed = boat.json_lines("replay", path, "--exact", "--from", "2000-01-01", "--json")
    answer.note_records(replayed)
    answer.values["alerts"] = alert_changes(replayed)
    # What her roll takes off GM is a verdict, so it is added back.
    entered = (each for each in replayed if each.get("cause") == "entry")
    answer.values["gm_as_entered_m"] = [round(each["gm_m"] + each["gm_lowered_m"], 6) for each in entered]
    return answer


def restart(boat):
    """The daemon starts on her data folder, and she goes on fishing."""
    answer, path = Answer(), boat.folder / "data/logbook.sqlite"
    stored, subscriber = stored_records(path), _switch_on(boat)
    # On the same spot she might be taken to have arrived, depending on how long this computer has been on.
    boat.says |= {"place": AT_SEA.replace("4210", "4211"), "knots": 3}
    answer.values["resumed"] = _resumed(boat.start_daemon())
    boat.command("undo")
    answer.values["after an undo"] = _entered(boat.until(lambda _: True))

    eventually(lambda: stored[-1]["seq"] in {each["seq"] for each in subscriber.records()})
    request = next(each for each in _kept_messages(boat) if each["topic"].endswith("/resend"))
    subscriber.publish(**request)
    eventually(lambda: request["payload"]["missing"][0][1] in {each["seq"] for each in subscriber.records()})

    # What is noted from here on must not depend on how fast this computer is.
    boat.until(lambda snapshot: snapshot["heel_deg"] is not None)
    boat.says |= {"deck_kg": 9000, "hook_kg": 300}
    boat.until(_is_full, within_s=180)  # the worker gives way to all else on a busy computer
    answer.note("status", *boat.json_lines("status", boat.monitor, "--json"))
    answer.interface -= {line for line in answer.interface if ".loading_after." in line}  # whichever feeds it moves
    for leaf in ("state", "aboard"):
        eventually(lambda leaf=leaf: (heard := subscriber.heard(leaf)) and heard[-1]["heel_deg"] is not None)
    boat.command("land", sure=True)
    boat.says["place"] = AT_SEA
    eventually(lambda: any(each["kind"] == "departure" for each in stored_records(path)[len(stored) :]))
    boat.stop_daemon()
    eventually(lambda: subscriber.heard("link")[-1]["link"] == "stopped")

    records = stored_records(path)
    answer.values["still in the logbook"] = _whole(records[: len(stored)], stored)
    answer.note_records(each for each in records[len(stored) :] if each["kind"] in _ONLY_LIVE)
    _note_messages(answer, boat, subscriber)
    return answer


def fallback(boat):
    """With no logbook and no usable files, only the last good files can start her, and only the outbox has records."""
    answer, path = Answer(), boat.folder / "data/logbook.sqlite"
    stored, subscriber = stored_records(path), _switch_on(boat)
    path.unlink()
    append(boat.monitor, "no_such_key = 1")
    for name in ("vessel.toml", "offsets.csv", "water-tank.csv", "departure.toml", "grounds.geojson", "ria.csv"):
        (boat.folder / name).unlink()
    boat.start_daemon()
    snapshot = boat.until(lambda snapshot: "files_refused" in alert_keys(snapshot))
    answer.values["last good files"] = {
        "name": snapshot["vessel_name"],
        "entered": _entered(snapshot),
        "sensors": sorted(each["feeds"] for each in snapshot["sensors"] if each["health"] == "ok"),
        "grounds": [[each["name"], each["cmo"]] for each in snapshot["grounds"]],
    }
    # The newest go first, so the rest have come when the first that the shore lacks has.
    waiting = stored[len(stored_records(boat.folder / "shore.sqlite")) :]
    eventually(lambda: _whole(subscriber.records(), waiting[:1]))
    answer.values["from the outbox"] = _whole(subscriber.records(), waiting)
    answer.note_records(eventually(lambda: [each for each in subscriber.records() if each["kind"] == "replaced"]))
    boat.daemon.kill()
    eventually(lambda: subscriber.heard("link")[-1]["link"] == "lost")
    return answer


def shore(boat):
    answer, path = Answer(), boat.folder / "shore.sqlite"
    stored = stored_records(path)
    exported = boat.json_lines("shore", "export", "--db", path)
    answer.note("shore export", exported[0])
    answer.values["exported"] = _whole(exported, stored)
    answer.values["set aside"] = boat.json_lines("shore", "export", "--db", path, "--set-aside")
    return answer


def topics(boat):
    """A boat that has not been upgraded sends to a new collector. Her first records are lost on the way."""
    answer, path, broker = Answer(), boat.folder / "new.sqlite", boat.start_broker()
    subscriber, messages = Subscriber(boat, broker), _kept_messages(boat)
    parcels = [each for each in messages if each["topic"].endswith("/records")]
    boat.spawn("shore", "collect", "--broker", broker.url, "--db", path)

    def collected():
        try:
            return stored_records(path)
        except sqlite3.OperationalError:  # it has not been made yet
            return []

    eventually(lambda: subscriber.publish(**parcels[-1]) or collected(), every_s=0.2)
    for message in (each for each in messages if each["topic"].endswith(("/state", "/link"))):
        subscriber.publish(**message)
    answer.values["asked for"] = eventually(lambda: subscriber.heard("resend"))[0]["missing"][0][0]
    for parcel in parcels:
        subscriber.publish(**parcel)
    stored = stored_records(boat.folder / "shore.sqlite")
    eventually(lambda: len(collected()) >= len(stored))
    answer.values["collected"] = _whole(collected(), stored)
    _note_messages(answer, boat, subscriber)
    return answer


QUESTIONS = {each.__name__: each for each in (files, recordings, logbook, restart, fallback, shore, topics)}


def alert_changes(records):
    return [f"{each['key']} {each['priority']} {each['state']}" for each in records if each["kind"] == "alert"]


def _whole(records, stored):
    """The numbers of the stored records that are among these, with all their fields."""
    return [was["seq"] for was in stored if any(_has_all_of(was, now) for now in records if now["seq"] == was["seq"])]


def _has_all_of(was, now):
    return not any(differences(was, {"vessel": was["vessel"]} | now))  # a message names her only once


def _switch_on(boat):
    broker = boat.start_broker()
    boat.move_in(broker)
    boat.plug_in(broker)
    return Subscriber(boat, broker)


def _kept_messages(boat):
    return [json.loads(line) for line in (boat.folder / "messages.jsonl").read_text().splitlines()]


def _entered(snapshot):
    return {each["feed"]: each["value"] for each in snapshot["loading"] if each["origin"] == "entry"}


def _resumed(snapshot):
    return {
        "entered": _entered(snapshot),
        "is_in_doubt": "loading_unconfirmed" in alert_keys(snapshot),
        "box_kg": snapshot["box_kg"],
        "ground_by_hand": snapshot["ground_by_hand"],
        "gm_lowered_m": snapshot["assessment"]["gm_lowered_m"],
        "sea": {key: snapshot["sea"][key] for key in ("hs_m", "tz_s", "from_deg", "source")},
        "trips": snapshot["roll"]["trips"],
    }


def _is_full(snapshot):
    """Whether every part that can be null has been worked out."""
    assessment, sea = snapshot["assessment"], snapshot["sea"]
    loads = {each["feed"]: each["value"] for each in snapshot["loading"]}
    parts = snapshot["limits"], snapshot["iswi_at_departure"], assessment["iswi"], assessment["lifting"], sea["iswi"]
    is_settled = loads["loads.deck"] > 7 and snapshot["iswi_is_current"] and sea["is_current"]
    return is_settled and all(parts) and any(each.get("action") for each in snapshot["advice"])


def _note_messages(answer, boat, subscriber):
    """Each must also pass the release's own schema, as it must to be taken by that release."""
    schema = json.loads((boat.folder / "telemetry.schema.json").read_text())
    for message in subscriber.messages:
        topic, payload = message["topic"], message["payload"]
        answer.interface.add(f"{topic}: {'retained' if message['retain'] else 'not retained'}")
        # What the records hold depends on the moment, and the logbook's are noted elsewhere.
        answer.note(topic, payload | {"records": []} if "records" in payload else payload)
        if (leaf := topic.rpartition("/")[2].replace("aboard", "state")) in schema["$defs"]:
            jsonschema.Draft202012Validator(schema | {"anyOf": [{"$ref": f"#/$defs/{leaf}"}]}).validate(payload)
