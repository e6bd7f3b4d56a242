"""From the entry that overloads her deck, through the real daemon, broker and collector, to a call at a hook."""

import contextlib
import random
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.support.common import CASES, eventually
from tests.support.new_shore import load_deck, new_shore, until_heard
from tests.support.shore_servers import Hook

ALARMS, TARGET_S = 20, 3.0


def main():
    chance, delays_s = random.Random(1), []
    with tempfile.TemporaryDirectory() as name, contextlib.closing(Hook()) as hook:
        boat = shutil.copytree(CASES / "seiner", Path(name) / "seiner")
        with new_shore(boat, hook.url()) as where:
            until_heard(where)
            for count in range(0, 2 * ALARMS, 2):
                time.sleep(chance.random())  # so as not to fall in step with anybody's loop
                began_s = time.monotonic()
                load_deck(boat, 19)
                delays_s.append(eventually(lambda count=count: hook.calls[count:])[0]["at_s"] - began_s)
                load_deck(boat, 0)
                eventually(lambda count=count: hook.calls[count + 1 :])
            time.sleep(5)  # a needless summary would come by then
    is_right = [call["type"] for call in hook.calls] == ["failure", "success"] * ALARMS
    print(f"{ALARMS} alarms gave {len(hook.calls)} calls; each should give one, and one when it is over.")
    print(
        f"Alarm to call: median {statistics.median(delays_s):.2f} s, worst {max(delays_s):.2f} s (target {TARGET_S} s)."
    )
    return max(delays_s) >= TARGET_S or not is_right


if __name__ == "__main__":
    sys.exit(main())
