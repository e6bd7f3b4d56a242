"""Kills and starts two collectors in every order, on PostgreSQL and the shipped broker, while boats turn red.

With two collectors, each step has two choices. The walk takes every run of three steps from each of the four ways in
which they can be up or down. Boats turn red just after one step and just before the next, so kills fall among calls.
"""

import contextlib
import sys
import tempfile
from pathlib import Path

from tests.support.failover import Failover, boats_may_share_an_account
from tests.support.shore_servers import Postgres, ShoreBroker, make_secrets

RUN, TARGET_S = 3, 30


def every_order():
    """An Euler circuit, by Hierholzer's method. A node is who runs, and the steps since."""
    left, path, steps = {}, [(frozenset(), (1,) * (RUN - 1))], []
    while path:
        running, last = path[-1]
        if choices := left.setdefault(path[-1], [1, 2]):
            path.append((running ^ {last[0]}, (*last[1:], choices.pop())))
        else:
            steps.append(path.pop()[1][-1])
    steps = [1] * (RUN - 2) + steps[::-1]
    states = [(steps[:at].count(1) % 2, steps[:at].count(2) % 2) for at in range(len(steps))]
    assert len({(states[at], *steps[at : at + RUN]) for at in range(len(steps) - RUN + 1)}) == 4 * 2**RUN
    return steps


def main():
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "secrets").mkdir()
        boats_may_share_an_account(broker := ShoreBroker(folder, make_secrets(folder / "secrets")))
        broker.start()
        stack.callback(broker.kill)
        postgres = stack.enter_context(contextlib.closing(Postgres()))
        trial = stack.enter_context(contextlib.closing(Failover(broker, postgres.new_database())))
        for count, number in enumerate(steps := every_order()):
            trial.step(number, at_once=count % 3 == 2)
        if not trial.running:
            trial.step(1)
        repeated, unexplained = trial.repeats()
    print(f"{len(steps)} kills and starts; {len(trial.red)} boats turned red.")
    print(f"Each was shown in DANGER and called within {max(trial.waits_s):.1f} s of a step (target {TARGET_S} s).")
    print(f"Boats shown SAFE while no collector ran: {trial.green_while_unwatched}.")
    print(f"Calls repeated: {repeated}; with no kill between sending and recording: {unexplained}.")
    return max(trial.waits_s) > TARGET_S or trial.green_while_unwatched > 0 or unexplained > 0


if __name__ == "__main__":
    sys.exit(main())
