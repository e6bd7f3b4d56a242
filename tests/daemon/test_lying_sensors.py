"""The field's sensor faults through real daemons, in a hurry. bench/sensor_faults.py plays them at their own pace.

Here each result is waited for. That it comes in time is tried in the replay, whose clock is the recording's.
"""

import shutil

from tests.support.field_cases import RIGHT, play

# Cases that bind different feeds share a daemon, since starting one costs more than all its readings.
TOGETHER = [
    ("navico-port-heel", "same-talker-two-tanks", "fouled-log", "net-weight", "empty-tank-no-capacity"),
    ("roll-failover", "n2k-address-swap"),
    ("mqtt-unbound", "offline-not-heeded"),
]


def test_each_short_case_gives_its_right_result(boat):
    folders = {shutil.copytree(boat, boat.with_name(str(number))): names for number, names in enumerate(TOGETHER)}
    snapshots = play(folders, hurry=4, most_s=36, patience_s=120)
    assert snapshots.keys() == RIGHT.keys() - {"frozen-roll", "stale-timestamps"}  # which must be waited for
    for name, now in snapshots.items():
        assert RIGHT[name](now), f"{name}: {now['alerts']} {[each for each in now['sensors'] if each['age_s']]}"
