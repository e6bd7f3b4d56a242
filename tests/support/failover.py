"""Kills and starts two collectors, on PostgreSQL and the shipped broker, while boats turn red."""

import contextlib
import json
import subprocess
import time
from collections import Counter

from onboard.shore.fleet import Standing, fleet
from onboard.shore.opening import opened
from onboard.telemetry.messages import topic
from tests.support.common import eventually
from tests.support.shore_rig import Listener, Shore, state
from tests.support.shore_servers import Hook


def boats_may_share_an_account(broker):
    """Before it starts. Each step needs new boats, and so they all send as `other`."""
    acl = broker.folder / "acl"
    acl.write_text(f"{acl.read_text()}\nuser other\ntopic write adriza/v1/#\n")


class Failover:
    """Its boats are `lean`: each tells her state once, and a stale green would stand for ten minutes."""

    def __init__(self, broker, where):
        self._stack = stack = contextlib.ExitStack()
        self.hook, self.db = stack.enter_context(contextlib.closing(Hook())), stack.enter_context(opened(where, True))
        self._shores = {
            number: Shore(where, broker, f"shore.{number}", "--notify", self.hook.url()) for number in (1, 2)
        }
        for shore in self._shores.values():
            stack.callback(shore.kill)
        self._sender = Listener(broker.url("other"), broker.ca_file, "nothing")
        self.running, self.red, self.waits_s = set(), [], []
        self.green_while_unwatched, self.unrecorded_at_a_kill = 0, Counter()
        self._safe = self._launch()

    def close(self):
        self._stack.close()

    def step(self, number, at_once=False):
        """Starts that collector, or kills it. Two boats turn red just after, or with `at_once` just before."""
        if at_once:
            self._turn_red()
        if number in self.running:
            self._shores[number].kill()
            self.unrecorded_at_a_kill.update(
                row["vessel"] for row in self.db.query("SELECT * FROM calls WHERE held_s > 0")
            )
        else:
            self._shores[number].spawn(stderr=subprocess.DEVNULL)
        self.running ^= {number}
        began_s = time.monotonic()
        if not at_once:
            self._turn_red()
        if self.running:
            eventually(self._all_are_known, every_s=0.1)
            self.waits_s.append(time.monotonic() - began_s)
        else:
            eventually(lambda: not self.db.held_slots())
            self.green_while_unwatched += fleet(self.db, 0, 0).counts.get(Standing.SAFE, 0)
        self._safe = self._launch()

    def repeats(self):
        """How many calls were repeated, and how many of those no kill explains."""
        eventually(lambda: not self.db.query("SELECT 1 FROM calls"))
        extra = self._calls() - Counter(self.red)
        return extra.total(), (extra - self.unrecorded_at_a_kill).total()

    def _calls(self):
        return Counter(title.removeprefix("DANGER: ") for title in self.hook.titles())

    def _all_are_known(self):
        now = fleet(self.db, 0, 0)
        is_shown = all(now.in_danger.get(vessel) is Standing.DANGER for vessel in self.red)
        return is_shown and now.collectors.up == len(self.running) and self._calls().keys() >= set(self.red)

    def _launch(self):
        boats = [f"boat-{len(self.red) + number}" for number in range(2)]
        self._tell(boats, 1, "safe")
        if self.running:
            eventually(lambda: fleet(self.db, 0, 0).counts.get(Standing.SAFE) == 2, every_s=0.05)
        return boats

    def _turn_red(self):
        self._tell(self._safe, 2, "danger")
        self.red += self._safe

    def _tell(self, boats, number, word):
        for vessel in boats:
            stamp = {"vessel": vessel, "boot": "first", "connection": 1, "number": number, "every_s": 300}
            self._sender.say(topic(vessel, "state"), json.dumps(stamp | state(word, name=vessel)).encode(), retain=True)
