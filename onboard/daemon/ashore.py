"""Joins the monitor to the uplink."""

import logging
from collections.abc import Callable, Sequence

from onboard.monitor.core import Monitor
from onboard.monitor.journal import Record
from onboard.words.phrases import Sayable

log = logging.getLogger(__name__)


class Ashore:
    def __init__(self, monitor: Monitor, report: Callable[[str, Sayable | None], None]) -> None:
        self._monitor, self._report = monitor, report

    def start(self) -> None:
        if self._monitor.installation.settings.telemetry:
            log.warning("[telemetry] is set, but this release sends nothing ashore")

    def stop(self) -> None:
        pass

    def after_step(self, records: Sequence[Record], now_s: float) -> None:
        """Must never block."""
