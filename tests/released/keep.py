"""Has a release write its files and answer the questions: python -m tests.released.keep CHECKOUT

The checkout is the release's, with its own .venv. See docs/releases.md.
"""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from tests.released import declared, first_files, voyage
from tests.released.answers import Answer
from tests.released.boat import HOME, Boat, Subscriber, stored_records
from tests.released.questions import QUESTIONS
from tests.support.common import eventually
from tests.support.shore_servers import Postgres, postgres_folder

_NOT_KEPT = "cache", "mosquitto.conf", ".*", "*lock", "*.sock", "*-shm"


def write_files(checkout, adriza, kept):
    Path(HOME).mkdir()
    with contextlib.ExitStack() as stack:
        stack.callback(shutil.rmtree, HOME)
        with Boat(adriza, Path(HOME)) as boat:
            _sail(boat, checkout)
        shutil.copytree(HOME, kept, ignore=shutil.ignore_patterns(*_NOT_KEPT))
    shutil.copy(checkout / "docs/telemetry.schema.json", kept)


def _sail(boat, checkout):
    aboard, ashore = boat.start_broker(), boat.start_broker()
    postgres = boat.enter_context(contextlib.closing(Postgres()))
    subscriber, url, shore_file = Subscriber(boat, ashore), postgres.new_database(), boat.folder / "shore.sqlite"
    first_files.write_example(boat, checkout, aboard.url, ashore.url)
    first_files.write_by_init(boat)
    boat.plug_in(aboard, voyage.STEP_S)
    voyage.at_the_quay(boat)

    # They begin late, so that they must ask for her first records again.
    collectors = [boat.spawn("shore", "collect", "--broker", ashore.url, "--db", db) for db in (shore_file, url)]
    voyage.leaving_and_lifting(boat)
    subscriber.publish("adriza/v1/ardora/link", {"vessel": "ardora"})  # to be set aside

    def has_all_ashore():
        count = len(stored_records(boat.folder / "data/logbook.sqlite"))
        return all(boat.run("shore", "export", "--db", db).count("\n") == count for db in (shore_file, url))

    eventually(lambda: subscriber.heard("state")[-1]["sent"] and has_all_ashore(), within_s=120)
    boat.daemon.kill()
    eventually(lambda: subscriber.heard("link")[-1]["link"] == "lost" and has_all_ashore())
    for collector in collectors:
        collector.terminate()
        collector.wait()
    subscriber.close()
    ashore.stop()
    (boat.folder / "messages.jsonl").write_text("".join(f"{json.dumps(each)}\n" for each in subscriber.messages))
    (boat.folder / "shore-postgres.sql").write_text(_dump(url))
    voyage.out_of_coverage(boat)


def _dump(url):
    """Less the comments, and the lines that only psql can read."""
    command = [postgres_folder() / "pg_dump", "--inserts", "--no-owner", url]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    return "".join(f"{line}\n" for line in lines if line and not line.startswith(("--", "\\")))


def write_answers(python, adriza, release):
    (answers := release / "answers").mkdir()
    printed = subprocess.run([python, declared.__file__], check=True, stdout=subprocess.PIPE).stdout
    Answer(set(json.loads(printed))).write(answers / "declared")
    for name, question in QUESTIONS.items():
        with tempfile.TemporaryDirectory() as scratch, Boat.copy_of(release, adriza, Path(scratch)) as boat:
            question(boat).write(answers / name)


def main(checkout):
    """What is there already is never written again."""
    version = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]["version"]
    release, adriza = Path(__file__).parent / version, [checkout / ".venv/bin/adriza"]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        if not (release / "files").exists():
            write_files(checkout, adriza, release / "files")
        write_answers(checkout / ".venv/bin/python", adriza, release)


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
