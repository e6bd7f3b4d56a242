"""Pages drawn from a snapshot, with no daemon."""

from onboard.ui.pages import alerts, sensors
from onboard.ui.theme import Theme
from tests.support.rig import Rig


def test_the_names_that_are_waited_for_and_do_not_fit_are_counted(boat):
    snapshot = Rig(boat).run(3, hook=3000)
    snapshot["screen"]["alerts"] = [snapshot["screen"]["alerts"][0] | {"also_headlines": []}]
    snapshot["screen"]["waiting_for"] = [f"Tanque de gasóleo {number}" for number in range(6)]
    last = alerts.summary(Theme("gl"), snapshot, 80, 4)[0][-1].plain.rstrip()
    assert last.endswith(f" +{6 - last.count('Tanque')}.")
    assert len(last) <= 80


def test_a_sensor_that_talks_is_never_called_silent(boat):
    rig = Rig(boat)
    rig.run(2)
    snapshot = rig.run(30, fuel=None)
    for doubted, word in ({}, "SILENT"), ({"tanks.fuel": "FROZEN"}, "FROZEN"):
        snapshot["screen"]["doubted"] = doubted
        assert word in next(line.plain for line in sensors.page(Theme(), snapshot, 80, 24) if "Fuel" in line.plain)
