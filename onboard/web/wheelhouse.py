"""The page's own Unix socket, on which the wheelhouse screen asks for a code or removes a device."""

import asyncio
import contextlib
import json
import logging
import time
from collections.abc import Callable

import segno

from onboard.json_types.page import OfferJson, WheelhouseReply, WheelhouseRequest
from onboard.web.codes import Codes
from onboard.web.connections import Connections
from onboard.web.devices import Device, Devices

log = logging.getLogger(__name__)


class Wheelhouse:
    def __init__(self, devices: Devices, codes: Codes, connections: Connections, urls: Callable[[], list[str]]) -> None:
        self._devices, self._codes, self._connections, self._find_urls = devices, codes, connections, urls
        self._urls: list[str] = []
        self._qr: list[str] = []

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.closing(writer), contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            reply = await self._reply(json.loads(await reader.readline()))
            writer.write(json.dumps(reply).encode() + b"\n")
            await writer.drain()

    async def _reply(self, request: WheelhouseRequest) -> WheelhouseReply:
        saved = True
        if request["do"] == "offer" and not self._devices.is_full:
            self._codes.offer(time.monotonic())
            self._urls, self._qr = self._find_urls(), []  # her addresses may have changed
        elif request["do"] == "remove":
            for device in self._devices.all:
                if device.name == request["name"]:
                    saved = await self._remove(device)
        return {
            "devices": [
                {"name": device.name, "is_connected": self._connections.has(device)} for device in self._devices.all
            ],
            "is_full": self._devices.is_full,
            "offer": self._offer(),
            "saved": saved,
        }

    def _offer(self) -> OfferJson | None:
        if (standing := self._codes.standing(time.monotonic())) is None:
            return None
        code, left_s = standing
        if not self._qr:
            # After the #, the code stays in the phone until the page sends it.
            matrix = segno.make_qr(f"{self._urls[0]}/#{code}", error="L").matrix
            self._qr = ["".join(map(str, row)) for row in matrix]
        return {"code": code, "left_s": left_s, "urls": self._urls, "qr": self._qr}

    async def _remove(self, device: Device) -> bool:
        self._devices.forget(device)
        self._connections.cut(device)
        log.info("Removed the device %r", device.name)
        try:
            await self._devices.erase(device)
        except OSError as error:
            log.error("The device %r will be paired again after a restart (%s)", device.name, error.strerror)
            return False
        return True
