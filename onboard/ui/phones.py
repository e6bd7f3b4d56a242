"""Pairs a phone with the boat's page, and removes one. The page's own process keeps the codes and the devices."""

import asyncio
from collections.abc import Callable
from functools import partial

import numpy as np
from rich.text import Text

from onboard.daemon.client import NoDaemonError
from onboard.daemon.page_client import Page
from onboard.json_types.page import OfferJson, WheelhouseReply
from onboard.json_types.snapshot import Snapshot
from onboard.ui.keypad import Keypad
from onboard.ui.layout import Lines, beside, wrap
from onboard.ui.pixels import draw
from onboard.ui.theme import Theme
from onboard.ui.widgets import Pane

_LOOK_S = 0.25
_MARGINS = (4, 3, 2, 1)  # light modules round a QR code. The standard asks for 4, and readers manage with fewer
_LEAST_TEXT_WIDTH = 30


class _CodePane(Pane):
    """A QR code needs all the lines below the banner."""

    DEFAULT_CSS = "_CodePane { overlay: screen; position: absolute; offset: 0 4; width: 100vw; height: 100vh; }"
    HIDDEN_LINES = 4  # below the screen's edge


class Phones:
    def __init__(self, keypad: Keypad, theme: Theme, page: Page, snapshot: Callable[[], Snapshot | None]) -> None:
        self._keypad, self._theme, self._page, self._snapshot = keypad, theme, page, snapshot

    async def manage(self) -> None:
        try:
            said = await self._pair_or_remove()
        except NoDaemonError:
            said = self._theme.say("The page for phones is switched off, or is not answering.")
        if said:
            await self._keypad.tell(said)

    async def _pair_or_remove(self) -> str | None:
        say, now = self._theme.say, await self._page.ask({"do": "list"})
        choices: list[tuple[str, str, str | None]] = [(say("Pair a phone"), "", None)] * (not now["is_full"])
        for device in now["devices"]:
            choices.append((device["name"], say("connected") if device["is_connected"] else "", device["name"]))
        title = (
            say("No more phones can be paired.") if now["is_full"] else say("Pair a phone, or choose one to remove.")
        )
        if not now["devices"] or (name := await self._keypad.pick(title, choices)) is None:
            return await self._pair()
        if not await self._keypad.confirm(say("Remove the phone {name}?", name=name)):
            return None
        if (await self._page.ask({"do": "remove", "name": name}))["saved"]:
            return say("The phone {name} is removed.", name=name)
        return say("Removed, but not saved: the phone {name} will be paired again after a restart.", name=name)

    async def _pair(self) -> str | None:
        """The code hides the alerts, so it gives way to any news of her."""
        pane, news = _CodePane(), self._news()
        before = now = await self._page.ask({"do": "offer"})
        self._keypad.screen.mount(pane)
        try:
            while offer := now["offer"]:
                if self._news() != news:
                    return None
                pane.show(partial(_lines, self._theme, offer), self._theme.palette.ink)
                await asyncio.sleep(_LOOK_S)
                now = await self._page.ask({"do": "list"})
        finally:
            pane.remove()
        if paired := _names(now) - _names(before):
            return self._theme.say("The phone {name} is paired.", name=paired.pop())
        return self._theme.say("The code has ended, and no phone was paired.")

    def _news(self) -> object:
        snapshot = self._snapshot()
        return snapshot and (snapshot["state"] == "danger", snapshot["screen"]["sound"]["burst"])


def _names(reply: WheelhouseReply) -> set[str]:
    return {device["name"] for device in reply["devices"]}


def _lines(theme: Theme, offer: OfferJson, width: int, height: int) -> Lines:
    say, strong = theme.say, theme.palette.strong
    qr = _qr(offer["qr"], width - _LEAST_TEXT_WIDTH, height - _CodePane.HIDDEN_LINES)
    left = qr[0].cell_len + 1 if qr else 0
    texts = [
        Text(say("Pair a phone"), strong),
        Text(say("Join the boat's Wi-Fi. Then scan this with the phone's camera, or open:")),
        *(Text(url, strong) for url in offer["urls"][:2]),
        Text.assemble(say("Code"), "  ", (f" {offer['code'][:4]} {offer['code'][4:]} ", theme.palette.deed)),
        Text(say("The code pairs one phone, and ends in {time}.", time=theme.figure(offer["left_s"], "s", 0))),
        Text(say("Tap, or press Esc, to go back.")),
    ]
    right = width - left - 1
    return beside((qr, left), ([line for text in texts for line in (Text(""), *wrap(text, right))], right))


def _qr(rows: list[str], width: int, height: int) -> Lines:
    """Dark on light, by night too. The light is drawn as ink, since a console has no bright background."""
    for margin in _MARGINS:
        if (size := len(rows) + 2 * margin) <= min(width, 2 * height):
            is_dark = np.pad(np.array([list(row) for row in rows]) == "1", margin)
            return draw(np.pad(np.where(is_dark, "", "bright_white"), ((0, size % 2), (0, 0)), constant_values=""))
    return []
