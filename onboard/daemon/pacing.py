"""Keeps work beside the monitor to a small share of a core, even while the loading never stops changing."""

import asyncio
import math
import time

_REST_FOR_WORK = 20
_REST_IN_HAND_S = 20.0  # rest taken beforehand counts, so that a change after a quiet spell is answered at once


class Pacing:
    def __init__(self, longest_rest_s: float) -> None:
        self._longest_rest_s, self._rested_s = longest_rest_s, -math.inf

    async def rest(self, began_s: float) -> None:
        rest_s = min(_REST_FOR_WORK * (time.monotonic() - began_s), self._longest_rest_s)
        self._rested_s = max(self._rested_s, time.monotonic() - _REST_IN_HAND_S) + rest_s
        await asyncio.sleep(self._rested_s - time.monotonic())
