"""What the monitor and the logbook make of a command that names a device."""

import json

import pytest

from onboard.logbook.crew_lines import read_crew_line
from onboard.monitor.commands import RefusedError
from onboard.report.trip_tables import entries, episodes
from onboard.words.translator import ENGLISH
from tests.support.common import adriza
from tests.support.logged import Logged, records
from tests.support.rig import Rig


def test_a_phone_undoes_only_its_own_entry_even_after_a_restart(boat):
    rig = Rig(boat)
    rig.run(2)
    rig.apply("add", feed="loads.deck", amount=1.0)
    rig.apply("add", feed="loads.deck", amount=0.5, device="Bow")
    rig = rig.restarted()
    assert rig.run(1)["screen"]["undo_device"] == "Bow"
    with pytest.raises(RefusedError):
        rig.apply("undo", device="Stern")
    rig.apply("undo", device="Bow")
    with pytest.raises(RefusedError):
        rig.apply("undo", device="Bow")
    assert rig.amount("loads.deck")[0] == 1.0
    rig.apply("add", feed="loads.deck", amount=0.2, device="Bow")
    rig.apply("undo")  # the wheelhouse may undo anything
    assert rig.amount("loads.deck")[0] == 1.0


def test_the_logbook_its_replay_and_the_trip_report_name_the_device(boat):
    rig = Logged(boat)
    rig.run(2)
    rig.apply("add", feed="loads.deck", amount=0.2)
    rig.apply("add", feed="loads.deck", amount=0.5, device="Bow")
    rig.apply("undo", device="Bow")
    rig.run(2, hook=3000)
    rig.apply("silence", device="Bow")
    rig.stop()
    written = records(rig.path, "entry")
    assert "device" not in written[0]  # as an older release would have written it
    assert [(each["by"], each.get("device")) for each in written] == [("screen", None), *[("page", "Bow")] * 3]
    assert [read_crew_line(json.dumps(each)).device for each in written] == [None, "Bow", "Bow", "Bow"]

    events = [(0.0, record) for record in records(rig.path)]
    told = [ENGLISH.text(said) for _, said in entries(events, {"loads.deck": "Deck"})]
    assert told[-2:] == ["Deck + 0.50 t (from the phone Bow)", "Last entry undone (from the phone Bow)"]
    since = [ENGLISH.text(said) for episode in episodes(events) for _, said in episode.since]
    assert "silenced from the phone Bow" in since

    replayed = adriza("replay", boat / "monitor.toml", "--exact")
    assert (replayed.returncode, "refused" in replayed.stdout + replayed.stderr) == (0, False)
    assert "silenced" in replayed.stdout
