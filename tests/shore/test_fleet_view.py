"""The fleet view, by its keys."""

import asyncio
import itertools
import re
import shutil
import time

import pytest

from onboard.shore import collectors, history, pages
from onboard.shore.app import FleetApp
from onboard.shore.intake import store
from onboard.shore.opening import opened
from onboard.telemetry.privacy import Privacy
from onboard.ui.theme import Theme
from onboard.words.translator import LANGUAGES
from tests.support.common import TESTS
from tests.support.shore_rig import ALARM, CONDITION, NOON, at_work, parcel, sent, state

HISTORY = [
    ("start", {"names": {"loads.deck": "Deck"}}),
    ("condition", CONDITION | {"cause": "sample"}),
    ("alert", ALARM),
    ("entry", {"do": "add", "feed": "loads.deck", "amount": 2.5}),
    ("entry", {"do": "add", "feed": 7, "amount": "?"}),
    ("alert", {"key": [], "state": {}}),
    ("condition", {"cause": "state", "state": "caution", "gm_m": "?"}),
]


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_standing_is_cut_short(language):
    assert max(len(Theme(language).text(words)) for words, _ in pages.STANDINGS.values()) <= pages.STANDING_WIDTH - 2


def test_every_record_of_a_real_voyage_reads_as_a_sentence(tmp_path):
    with opened(str(shutil.copy(TESTS / "released/0.1.0/files/shore.sqlite", tmp_path))) as db:
        records, names = list(history.records(db, "ardora")), history.names(db, "ardora")
    veiled = [Privacy("none", False).applied(record) for record in records]
    lines = [pages.record_line(Theme(), record, names).plain for record in records + veiled]
    assert {record["kind"] for record in records} >= {"start", "stop", "files", "entry", "alert", "waves", "ground"}
    assert [line for line in lines if re.search(r"[{}_]|[0-9a-f]{12}|cannot read|None|loads\.", line)] == []
    for record, odd in itertools.product(
        {(each["kind"], each.get("do")): each for each in records}.values(), ([], "\x1b", 1e300)
    ):
        for key in record.keys() - {"time", "kind"}:
            assert pages.record_line(Theme(), record | {key: odd}, names).plain.isprintable()


def test_the_owner_finds_the_worst_boat_her_history_and_a_dead_collector(tmp_path):
    where = str(tmp_path / "fleet.sqlite")
    records = [{"seq": seq, "time": NOON, "kind": kind, **fields} for seq, (kind, fields) in enumerate(HISTORY, 1)]
    with opened(where, create=True) as db:
        store(db, [sent("state", f"boat-{n:04}", every_s=3000, name=f"Boat {n:04}") for n in range(3000)])
        store(
            db, [sent("state", age_s=7300, **state("danger", name="[red]Nova\x1b[2J")), parcel(0, 7, records=records)]
        )
        store(db, [sent("state", "far", 3 * 86_400 + 9, name="Far")])

        async def watch():
            app, collecting = FleetApp(where, "en"), True

            async def until(*texts):
                deadline_s = time.monotonic() + 60
                while not all(text in (shown := app.query_one("Pane").render().plain) for text in texts):
                    assert time.monotonic() < deadline_s, shown
                    at_work(db) if collecting else collectors.sign_off(db, 1)
                    await asyncio.sleep(0.05)
                return shown

            async with app.run_test(size=(80, 24)) as pilot:
                lines = (await until("3000 SAFE", "Far")).splitlines()
                top = next(number for number, line in enumerate(lines) if "Heard" in line) + 1
                assert " ".join(lines[top].split()) == "►[red]Nova [2J SILENT IN DANGER 2 h 0.70 Stability too low"
                assert " ".join(lines[top + 1].split()) == "Far out of coverage 3 d 0.70"
                await pilot.press("enter")
                assert "SAFE. Her" not in await until(
                    "went silent while in danger", "12:00:00 Stability too low (raised)", "12:00:00 CAUTION. Her GM"
                )
                await pilot.press("a")
                await until("12:00:00 SAFE. Her GM is 0.70 m", "The crew entered: Deck + 2.50 t.", "cannot read")
                await pilot.press("escape", "end")
                await until("►Boat 2999")
                await pilot.press("slash", *"1234")
                assert "Boat 1233" not in await until("►Boat 1234")
                collecting = False
                assert "SAFE" not in await until("NO COLLECTOR", "1 WAS IN DANGER")
                db.query("DROP TABLE boats")
                assert "Boat" not in await until("The database is not answering")

        asyncio.run(watch())
