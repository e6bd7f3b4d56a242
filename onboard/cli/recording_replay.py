"""`adriza replay --recording`: what the monitor would have said."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from onboard.cli.progress import progress
from onboard.cli.replaying import alert_line, local_time, printable
from onboard.cli.standard_output import standard_output
from onboard.installation.load import read_installation
from onboard.json_types.records import AlertRecord
from onboard.logbook.export import write_jsonl
from onboard.logbook.reader import as_time
from onboard.logbook.recording_replay import Json, RecordingReplay, recording_of
from onboard.vessel.hull_cache import user_cache_dir

_INDENT = " " * 46  # to an alert's words
_SKIPS_AFTER_S = 1.0  # steps further apart than this have leapt over a long silence


def replay_recording(monitor: Path, path: Path, rate_hz: float | None, every_s: float | None, as_json: bool) -> None:
    installation = read_installation(monitor, cache_dir=user_cache_dir())
    replay, recording = RecordingReplay(installation), recording_of(installation, path)
    with standard_output() as out, progress(f"Replaying {path.name}") as show:

        def steps() -> Iterator[list[Json]]:
            for count, records in enumerate(replay.play_file(recording, rate_hz)):
                yield records
                for now_s, note in replay.take_notes():
                    print(printable(f"At {local_time(replay.moment(now_s))}, {note}"), file=sys.stderr)
                if count % 100 == 0:
                    out.flush()
                    show(recording.share_read, local_time(replay.moment(replay.now_s)))

        if every_s:
            write_jsonl(_snapshots(replay, steps(), every_s), out)
        elif as_json:
            write_jsonl((record for records in steps() for record in records), out)
        else:
            for line in (line for records in steps() if records for line in _changes(replay, records)):
                out.write(f"{line}\n".encode(sys.stdout.encoding, "replace"))
    print(*map(printable, _summary(replay, path, recording.garbled)), sep="\n", file=sys.stderr)


def _snapshots(replay: RecordingReplay, steps: Iterator[list[Json]], every_s: float) -> Iterator[Json]:
    """Each is of the first step at or after its time. A recording too short for any has one at its end."""

    def taken(at_s: float) -> Json:
        public = {key: value for key, value in replay.snapshot().items() if key != "screen"}
        return {"time": as_time(replay.moment(at_s)), **public}

    number = 1
    for _ in steps:
        number = max(number, int((replay.now_s - _SKIPS_AFTER_S) / every_s) + 1)
        while round(number * every_s, 3) <= replay.now_s:
            yield taken(number * every_s)
            number += 1
    if number == 1:
        yield taken(replay.now_s)


def _changes(replay: RecordingReplay, records: list[Json]) -> Iterator[str]:
    when = local_time(replay.moment(replay.now_s))
    for record in records:
        match record:
            case {"kind": "state", "state": state}:
                yield f"  {when}  state    {state}"
            case {"kind": "restart"}:
                yield f"  {when}  restart"
            case {"kind": "alert", "key": key, "state": state}:
                yield alert_line(" ", cast(AlertRecord, record))
                advice = replay.snapshot()["advice"] if state == "active" else []
                yield from [printable(f"{_INDENT}> {each['text']}") for each in advice if each["alert"] == key][:1]


def _summary(replay: RecordingReplay, path: Path, garbled: int) -> Iterator[str]:
    minutes, seconds = divmod(round(replay.now_s), 60)
    lasted = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    yield f"{path}: {lasted} replayed, with {replay.readings} readings. Garbled lines or frames: {garbled}."
    if unheard := replay.unheard:
        yield f"Her monitor file has sensors that this recording does not: {', '.join(unheard)}."
