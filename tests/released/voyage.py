"""The voyage that a release's daemon logs: three runs, in about eight minutes of real time."""

import time

from tests.released.boat import AT_SEA, alert_keys
from tests.released.recordings import rolling_deg
from tests.support.common import append

STEP_S = 0.4  # between two readings of each instrument


def _until_raised(boat, key):
    boat.until(lambda snapshot: key in alert_keys(snapshot))


def _until_cleared(boat, key):
    boat.until(lambda snapshot: key not in alert_keys(snapshot))


def at_the_quay(boat):
    boat.start_daemon()
    boat.until(lambda snapshot: snapshot["assessment"]["iswi"])
    boat.command("land", sure=True)
    boat.command("set", feed="tanks.water", amount=80)
    boat.command("set_box", box_kg=25, sure=True)
    boat.stop_daemon()


def leaving_and_lifting(boat):
    """She is still in danger when it ends."""
    boat.start_daemon()
    boat.says |= {"place": AT_SEA, "knots": 3}
    boat.until(lambda snapshot: snapshot["assessment"]["ground"]["name"] == "Coast")
    boat.command("add", feed="loads.hold", amount=4.0, sure=True)
    boat.says["hook_kg"] = 4000
    _until_raised(boat, "lift_heavy")
    boat.command("silence")
    boat.command("acknowledge", by="button")


def out_of_coverage(boat):
    boat.start_daemon()
    _until_raised(boat, "lift_heavy")
    boat.says["hook_kg"] = 0
    _until_cleared(boat, "lift_heavy")

    boat.says["roll"] = 35.0
    _until_raised(boat, "heel")
    boat.command("acknowledge", keys=["heel"])
    boat.says["roll"] = 0.0
    _until_cleared(boat, "heel")

    fuel = boat.says["fuel"]
    boat.says["fuel"] = fuel[0], None
    _until_raised(boat, "sensor_lost")
    boat.says["fuel"] = fuel
    _until_cleared(boat, "sensor_lost")

    good = boat.monitor.read_text()
    append(boat.monitor, "no_such_key = 1")
    _until_raised(boat, "files_refused")
    boat.monitor.write_text(good)
    _until_cleared(boat, "files_refused")

    boat.command("add", feed="loads.hold", amount=0.5, sure=True)
    boat.command("undo")
    boat.command("move", source=None, target="tanks.ballast", mass_t=1.0, sure=True)
    boat.command("moves", moves=[{"source": "tanks.ballast", "target": None, "mass_t": 0.5}], sure=True)
    boat.command("measure_again")
    boat.command("choose_ground", name="Bank")
    boat.command("set_sea", hs_m=1.2, tz_s=6.0, off_bow_deg=30)
    boat.until(lambda snapshot: snapshot["sea"]["is_current"] and snapshot["iswi_is_current"])
    boat.command("acknowledge")

    # She rolls more slowly than her loading says, so her roll lowers her GM.
    boat.says["roll"] = rolling_deg(7.2, STEP_S).__next__
    boat.until(lambda snapshot: snapshot["assessment"]["gm_lowered_m"], within_s=600)
    boat.command("add", feed="loads.hold", amount=0.75, sure=True)
    time.sleep(2)
    boat.command("acknowledge")
    boat.stop_daemon()
