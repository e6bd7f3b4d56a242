"""Today's code answers as each release did, on the files that the release wrote. See docs/releases.md."""

import contextlib
import lzma
import re
import sqlite3
import zipfile
import zlib
from importlib import metadata

import pytest

from onboard.cli.app import app
from tests.released.answers import Answer, broken
from tests.released.boat import HOME, Boat, stored_records
from tests.released.declared import declared
from tests.released.questions import QUESTIONS, alert_changes
from tests.support.common import ADRIZA, TESTS, adriza

RELEASES = sorted(path.parent for path in TESTS.glob("released/*/answers"))
ASKED = sorted({(each, path.stem) for each in RELEASES for path in each.glob("answers/*") if path.stem != "declared"})
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


class BoatInThisProcess(Boat):
    """A new process for each short command would double the time of these tests."""

    def run(self, *arguments):
        printed = self.folder.with_name("printed")
        with printed.open("w") as out, contextlib.redirect_stdout(out), contextlib.chdir(self.folder):
            status = app(list(map(str, arguments)), standalone_mode=False)
        assert not status, f"adriza {arguments}"
        return printed.read_text()


def test_the_version_is_printed_and_no_kept_release_is_later():
    version = metadata.version("adriza")
    assert (done := adriza("--version")).stdout == f"adriza {version}\n"
    assert done.returncode == 0
    kept = [tuple(map(int, each.name.split("."))) for each in RELEASES]
    assert min(kept) == (0, 1, 0)
    assert max(kept) <= tuple(map(int, version.split(".")))


@each_release
def test_its_commands_flags_file_keys_and_alert_numbers_are_all_there(release):
    assert broken(Answer.read(release / "answers/declared"), Answer(declared())) == []


@pytest.mark.parametrize(("release", "question"), ASKED, ids=lambda each: getattr(each, "name", each))
def test_its_files_open_whole_and_its_keys_and_topics_are_all_there(release, question, tmp_path):
    with BoatInThisProcess.copy_of(release, ADRIZA, tmp_path) as boat:
        today = QUESTIONS[question](boat)
    released = Answer.read(release / "answers" / question)
    if (release.name, question) == ("0.1.0", "files"):  # it gave this boat too much GM for the moment that was measured
        was, now = (each.values.pop("no-papers/departure.toml") for each in (released, today))
        assert now["gm_m"] < was["gm_m"]
        assert now["gm_m"] * now["displacement_t"] == pytest.approx(was["gm_m"] * was["displacement_t"], rel=0.01)
    assert broken(released, today) == []


@each_release
def test_its_own_answers_hold_all_that_it_stored(release, tmp_path):
    """Otherwise today's code could agree with it about nothing."""
    folder = Boat.copy_of(release, ADRIZA, tmp_path).folder
    aboard, ashore = stored_records(folder / "data/logbook.sqlite"), stored_records(folder / "shore.sqlite")
    said = {name: Answer.read(release / "answers" / name).values for name in QUESTIONS}
    numbers = list(range(1, len(aboard) + 1))

    assert said["logbook"]["exported"] == said["restart"]["still in the logbook"] == numbers
    assert said["logbook"]["alerts"] == alert_changes(aboard)
    assert said["shore"]["exported"] == said["topics"]["collected"] == numbers[: len(ashore)]
    assert len(said["shore"]["set aside"]) == 1
    assert said["fallback"]["from the outbox"] == numbers[len(ashore) :] != []
    last, resumed = [each for each in aboard if each["kind"] == "condition"][-1], said["restart"]["resumed"]
    assert {"loads.hold", "tanks.water"} <= resumed["entered"].keys()
    assert resumed["entered"].items() <= last["loading"].items()
    assert resumed["gm_lowered_m"] == pytest.approx(last["gm_lowered_m"], abs=1e-6)
    assert (resumed["is_in_doubt"], resumed["gm_lowered_m"] > 0) == (False, True)
    assert {"lift_heavy", "heel", "sensor_lost", "files_refused"} <= {each.get("key") for each in aboard}


def contents(path):
    """With what is packed within it."""
    yield path.read_bytes()
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            yield from map(archive.read, archive.namelist())
    if path.suffix == ".sqlite":
        with contextlib.closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as db:
            for (table,) in db.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall():
                for blob in (cell for row in db.execute(f"SELECT * FROM {table}") for cell in row):
                    if isinstance(blob, bytes):
                        yield lzma.decompress(blob) if blob.startswith(b"\xfd7zXZ") else zlib.decompress(blob)


@each_release
def test_the_kept_files_name_no_folder_but_the_boats(release):
    texts = [text for path in release.rglob("*") if path.is_file() for text in contents(path)]
    folder = re.compile(rb"/(?:tmp|home|root|work|opt|usr|srv)/[a-z]{1,4}")
    assert {found for text in texts for found in folder.findall(text)} == {HOME.encode()}
