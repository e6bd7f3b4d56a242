"""Plays each sensor fault of tests/cases/sensors to a daemon of its own, at its true pace. It takes two minutes."""

import shutil
import sys
import tempfile
from pathlib import Path

from onboard.vessel.reader import read_vessel
from tests.support.common import CASES
from tests.support.field_cases import RIGHT, play

FROZEN_FAULT_BY_S = 120  # from the start of its recording, where the fix is already frozen


def main():
    with tempfile.TemporaryDirectory() as scratch:
        seiner = shutil.copytree(CASES / "seiner", Path(scratch) / "seiner")
        read_vessel(seiner / "vessel.toml", seiner / "data/cache")
        folders = {shutil.copytree(seiner, seiner.with_name(name)): [name] for name in RIGHT}
        snapshots = play(folders, most_s=FROZEN_FAULT_BY_S - 1)
    wrong = [name for name, now in snapshots.items() if not RIGHT[name](now)]
    for name, now in snapshots.items():
        alerts = "; ".join(f"{alert['key']}: {alert['detail']}" for alert in now["alerts"])
        print(f"{name:24}{'WRONG' if name in wrong else 'right':7}{now['state']:9}{alerts}")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
