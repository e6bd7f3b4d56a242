"""The screen's end of the socket of the boat's page, which takes messages in the same way as the daemon's."""

from pathlib import Path
from typing import cast

from onboard.daemon.address import is_served
from onboard.daemon.client import SILENCE_S, Daemon
from onboard.daemon.data_folder import PAGE_FOLDER
from onboard.json_types.page import WheelhouseReply, WheelhouseRequest


class Page:
    def __init__(self, data_dir: Path) -> None:
        self._folder = data_dir / PAGE_FOLDER

    @property
    def is_on(self) -> bool:
        return is_served(self._folder)

    async def ask(self, request: WheelhouseRequest) -> WheelhouseReply:
        """Raises NoDaemonError if the page does not answer."""
        async with Daemon(self._folder).request(dict(request), 2 * SILENCE_S) as reply:
            return cast(WheelhouseReply, await reply())
