"""`adriza`, with two faults that files in the folder of the monitor file switch on: `shift_s` and `throw`."""

import datetime
import os
import sys
import time
from pathlib import Path

FOLDER, true_time = Path(sys.argv[-1]).parent, time.time


def shifted_time():
    return true_time() + float(os.readlink(FOLDER / "shift_s") if (FOLDER / "shift_s").is_symlink() else 0)  # noqa: PTH115


class ShiftedDatetime(datetime.datetime):
    @classmethod
    def now(cls, tz=None):
        return cls.fromtimestamp(shifted_time(), tz)


def main():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy  # noqa: F401  # it insists on the true datetime

    time.time, time.time_ns, datetime.datetime = shifted_time, lambda: int(1e9 * shifted_time()), ShiftedDatetime
    from onboard.__main__ import main as run
    from onboard.monitor.loading.assessor import Assessor

    assess = Assessor.assess
    Assessor.assess = lambda *given: 1 / 0 if (FOLDER / "throw").exists() else assess(*given)
    run()


if __name__ == "__main__":
    main()
