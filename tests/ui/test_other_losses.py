"""Floods, doors, pots, snags and freeboards: on the screen, in the logbook and ashore."""

import asyncio
import json

import pytest
from pytest import approx

from onboard.daemon.questions import TryOut, answer
from onboard.json_types.records import ConditionRecord, FreeboardRecord
from onboard.json_types.snapshot import Snapshot
from onboard.logbook.reader import Reader
from onboard.logbook.replay import Options, Replay
from onboard.logbook.trips import Trip
from onboard.shore import pages
from onboard.shore.fleet import Boat, Standing
from onboard.telemetry.messages import State
from onboard.telemetry.present import present
from onboard.ui.entry import ENTRIES, Entry
from onboard.ui.layout import CUT
from onboard.ui.pager import Pager
from onboard.ui.pages import alerts
from onboard.ui.theme import Theme
from onboard.vessel.model import ICE
from onboard.words.translator import LANGUAGES
from tests.support.full_seiner import SWITCH, fit_out, level
from tests.support.json_shapes import misfits
from tests.support.logged import Logged, records
from tests.support.rig import Rig


class Keys:
    """A keypad that is answered by label, or by figure."""

    def __init__(self, *answers):
        self._answers, self.offered = list(answers), []

    async def pick(self, title, choices, other=None):
        self.offered.append([label for label, *_ in (*choices, *filter(None, [other]))])
        wanted = self._answers.pop(0)
        return other[1] if other and wanted == other[0] else next(each[2] for each in choices if each[0] == wanted)

    async def number(self, title, units, echo):
        return self._answers.pop(0), 0


def enter(rig, key, *answers):
    keys = Keys(*answers)
    rig.apply(**asyncio.run(ENTRIES[key](Entry(keys, Theme(), rig.snapshot))) | {"sure": True})
    return keys.offered


def whole_page(rig, theme, snapshot, key):
    (pager := Pager()).turn_to(key, snapshot)
    if key == "9":
        pager.take_answer(pager.question(), answer(TryOut(**pager.question()), rig.monitor, [], theme, rig.now_s))
    lines = pager._whole(theme, snapshot, 80, 12)
    assert max(line.cell_len for line in lines) <= 80
    assert key not in "19" or len(lines) <= 12
    return "\n".join(line.plain for line in lines)


def test_each_new_thing_is_entered_by_the_keys_that_she_had(boat):
    rig = Rig(fit_out(boat, sensor=""))
    rig.run(2)
    assert "Shot 1 string" not in enter(rig, "c", "Pots", "Hauled 3 strings")[1]
    enter(rig, "c", "Pots", "Shot 1 string")
    assert rig.amount("loads.pots")[0] == approx(2 * 0.7)
    enter(rig, "t", "Pots", "Other", 7)
    assert enter(rig, "t", "Port hatch", "OPEN")[1] == ["SHUT", "OPEN"]
    enter(rig, "t", "Ice", f"0.5 {rig.monitor.loading.feeds[ICE].unit}")
    enter(rig, "t", "Engine room", "0.10 m")
    feeds = "loads.pots", "doors.port", "ice.allowance", "bilges.engine"
    assert [rig.amount(feed)[0] for feed in feeds] == approx([7 * 0.7, 1, 0.5, 0.1])


def test_a_boat_sees_only_what_her_file_has(boat):
    rig = Rig(boat)
    rig.run(2)
    assert enter(rig, "t", "Fresh water", "50 %")[0] == ["Fresh water", "Fish hold", "Catch on deck"]
    shown = "".join(whole_page(rig, Theme(), rig.advised(), key) for key in "123").lower()
    assert [word for word in ("snag", "open:", "string", "water aboard", "quay") if word in shown] == []
    assert not {"floods", "open"} & present(rig.monitor, Theme()).keys()


def test_the_bilges_are_called_unwatched_only_while_no_sensor_reads_one(boat):
    rig = Rig(fit_out(boat, SWITCH))
    said = [rig.run(15, bilge=says)["notes"] for says in ("IIXDR,S,0,,BILGE#0", None)]
    assert ["bilges" in str(notes) or "Engine room" in str(notes) for notes in said] == [False, True]


@pytest.fixture
def flooding(boat):
    """After a freeboard read 10 cm low, with a hatch open and the water rising 6 cm a minute."""
    rig = Logged(fit_out(boat))
    rig.run(2, every_s=1, bilge=level(0.16))
    rig.apply("set", feed="loads.hold", amount=18, sure=True)
    rig.apply("set", feed="loads.pots", amount=1, in_units=True, sure=True)
    enter(rig, "f", 100 * (2.7 - rig.monitor.assessment.stability.calm.draught_m) - 10)
    rig.apply("set", feed="doors.port", amount=1)
    rig.run(100, every_s=1, bilge=level(0.16, 0.06, rig.now_s))
    return rig


def test_a_flood_is_on_every_screen_in_every_language_and_fits(flooding):
    for theme in map(Theme, LANGUAGES):
        snapshot = json.loads(json.dumps(flooding.advised(theme)))
        assert misfits(snapshot, Snapshot) == []
        shown = {key: whole_page(flooding, theme, snapshot, key) for key in "12390"}
        shown["alerts"] = "\n".join(line.plain for line in alerts.summary(theme, snapshot, 80, 4)[0])
        assert [text for text in shown.values() if CUT in text] == []
        assert theme.say("Call for help now.") in shown["alerts"]
        assert all(words in shown["1"] for words in (theme.say("Water aboard"), "t/min", theme.say("Snag"), "hatch"))
        assert all(limit["short_name"] in shown["1"] for limit in snapshot["screen"]["limits"])
        assert theme.say("Freeboards read at the quay, newest first") in shown["2"]
    flooding.stop()


def test_a_flood_reaches_the_logbook_its_replay_and_the_owner(flooding):
    stamp = {"vessel": "seiner-19", "boot": "a", "connection": 1, "number": 1, "every_s": 10}
    state = json.loads(json.dumps(present(flooding.monitor, Theme()) | stamp))
    flooding.stop()
    t_a_m = 5 * 4.6 * 0.95 * 1.025
    assert State.model_validate(state).floods[0].rise_t_min == approx(0.06 * t_a_m, rel=0.1)
    boat = Boat("seiner-19", Standing.DANGER, 3.0, state, 0)
    for theme in map(Theme, LANGUAGES):
        row = pages.boat_row(theme, boat, False, 80)
        assert (theme.say("FLOODING") in row.plain, row.cell_len <= 80) == (True, True)
    page = " ".join(line.plain for line in pages.boat_lines(Theme(), boat, 80))
    assert all(words in page for words in ("Water in Engine room: ", "Rising 1.", "Open: Port hatch"))

    (reading,), last = records(flooding.path, "freeboard"), records(flooding.path, "condition")[-1]
    assert misfits(reading, FreeboardRecord) + misfits(last, ConditionRecord) == []
    assert reading["lightship_share"] == approx((reading["displacement_t"] - reading["loaded_t"]) / 78, abs=1e-3)
    assert (last["loading"]["doors.port"], last["floods"][0]["feed"]) == (1, "bilges.engine")
    assert "Water in Engine room" in pages.record_line(Theme(), last).plain
    assert "by freeboard" in pages.record_line(Theme(), reading).plain

    reader = Reader(flooding.path)
    replay = Replay(reader, Options())
    again = list(replay.records(Trip(1, reader.last_seq)))
    assert [each["loaded_t"] for each in again if each["kind"] == "freeboard"] == [reading["loaded_t"]]
    keys = [
        [(each["key"], each["state"]) for each in side] for side in (replay.outcome.recorded, replay.outcome.replayed)
    ]
    assert keys[0] == keys[1] != []


@pytest.mark.parametrize("floods", [7, "x", [None], [{"gains": True}]])
def test_floods_that_an_old_collector_stored_unchecked_do_not_stop_the_fleet_view(floods):
    boat = Boat("a", Standing.SAFE, 1.0, {"state": "safe", "floods": floods, "open": floods}, 0)
    lines = [pages.boat_row(Theme(), boat, False, 80), *pages.boat_lines(Theme(), boat, 80)]
    assert "SAFE" in lines[0].plain
    assert not any("FLOODING" in line.plain or "Water" in line.plain for line in lines)
