"""Water in her bilges, and a freeboard read, in the report of a trip."""

import re

from onboard.logbook.reader import Reader
from onboard.logbook.trips import Trip
from onboard.report.timeline import Timeline
from onboard.report.trip import trip_page
from onboard.words.translator import ENGLISH
from tests.support.common import append
from tests.support.logged import Logged


def test_the_trip_report_draws_water_only_once_there_is_some_and_gives_her_weight_by_freeboard(boat):
    append(boat / "vessel.toml", "[bilges.aft]\nbox_m = [[4, 8], [-1, 1], [0.5, 2]]\npermeability = 1")
    logged = Logged(boat)
    logged.run(2)
    loaded_t = logged.monitor.assessment.mass.displacement_t
    logged.apply("freeboard", freeboard_m=0.9, sure=True)
    dry_until = Reader(logged.path).last_seq
    logged.apply("set", feed="bilges.aft", amount=0.5, sure=True)
    logged.run(65, every_s=1)
    logged.stop()
    reader = Reader(logged.path)
    dry, wet = (trip_page(reader, Trip(1, last), ENGLISH) for last in (dry_until, reader.last_seq))
    assert ["Water in her bilges" in html for html in (dry, wet)] == [False, True]
    assert round(Timeline(reader.between(1, reader.last_seq)).samples[-1].water_t, 2) == round(1.025 * 4 * 2 * 0.5, 2)
    assert re.search(rf"Weight [\d.]+\st by freeboard, {loaded_t:.1f}\st as loaded", dry)
