"""Checks that go with every fault: no false green on a screen, a danger still raised, and recovery with no help."""

import asyncio
import contextlib

from onboard.daemon.client import Daemon, NoDaemonError
from tests.support.devices import repeating
from tests.support.live import in_force


@contextlib.contextmanager
def never_green(live):
    """A screen that takes every snapshot, and connects again at once."""
    states, closing = set(), []

    async def follow():
        with contextlib.suppress(NoDaemonError):
            async with Daemon(live.data_dir).request({}) as next_snapshot:
                while not closing:
                    states.add((await next_snapshot())["state"])

    with repeating(lambda: asyncio.run(follow()), 0.01):
        try:
            yield
            live.until(lambda snapshot: states)
        finally:
            closing.append(True)
    assert "safe" not in states


@contextlib.contextmanager
def lifting(live):
    """Too heavy a lift, from when it raises the alarm."""
    live.says["hook"] = "3000"
    try:
        live.until(lambda snapshot: snapshot["state"] == "danger" and "lift_heavy" in in_force(snapshot))
        with never_green(live):
            yield
    finally:
        live.says["hook"] = "0"
