"""The daemon from its start to its end."""

import asyncio
import signal
from pathlib import Path

from onboard.daemon.housekeeping import messages_on_a_thread, sole_owner
from onboard.daemon.service import Service
from onboard.monitor.installation import read_installation


def run(path: Path) -> None:
    """Until SIGTERM or SIGINT."""
    installation = read_installation(path)

    async def serve() -> None:
        stopping = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, stopping.set)
        await Service(installation).run(stopping)

    with sole_owner(installation.data_dir), messages_on_a_thread():
        asyncio.run(serve())
