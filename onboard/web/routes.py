"""What the page answers, and to whom. A route needs a paired device unless it is named here as open to all."""

import json
import logging
import time
from importlib import resources
from pathlib import Path
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.json_types.commands import ReplyJson
from onboard.web import commands
from onboard.web.addresses import Site
from onboard.web.codes import Codes, TooManyGuessesError
from onboard.web.connections import Connections
from onboard.web.devices import Device, Devices, tidy_name
from onboard.web.feed import Feed
from onboard.web.view import page_json
from onboard.web.words import words_json
from onboard.words.translator import LANGUAGES, Language, Translator

log = logging.getLogger(__name__)

MOST_BODY_BYTES = 1024
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Server": "Adriza",
}
_DEVICE = web.RequestKey("device", Device)


class Routes:
    def __init__(self, data_dir: Path, site: Site, devices: Devices, codes: Codes, connections: Connections) -> None:
        self._data_dir, self._site, self._devices = data_dir, site, devices
        self._codes, self._connections, self._commands = codes, connections, commands.Commands()
        self.feeds = {language: Feed(Daemon(data_dir, language)) for language in LANGUAGES}
        self._files = {"/words.json": (json.dumps(words_json()).encode(), "application/json")}
        for file in (resources.files("onboard.web") / "static").iterdir():
            if kind := _TYPES.get(Path(file.name).suffix):
                self._files["/" if file.name == "index.html" else f"/{file.name}"] = file.read_bytes(), kind
        self._open_to_all = {*self._files, "/api/pair"}

    def application(self) -> web.Application:
        app = web.Application(middlewares=[self._guard], client_max_size=MOST_BODY_BYTES)
        app.add_routes([web.get(path, self._file) for path in self._files])
        app.router.add_post("/api/pair", self._pair)
        app.router.add_get("/api/snapshot", self._snapshot)
        app.router.add_post("/api/command", self._command)
        return app

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            self._admit(request)
            response = await handler(request)
        except web.HTTPException as refusal:
            response = web.json_response({"error": refusal.reason}, status=refusal.status)
        response.headers.update(_HEADERS)
        if response.status == web.HTTPUnauthorized.status_code:
            response.headers["WWW-Authenticate"] = "Bearer"
        if _DEVICE not in request or request.can_read_body:
            response.force_close()  # a stranger has one request a connection
        return response

    def _admit(self, request: web.Request) -> None:
        headers = request.headers
        if not self._site.answers_to(host := headers.get("Host", "")):
            raise web.HTTPForbidden(reason="Unknown host name. Use the address on the wheelhouse screen")
        # Another site may link to the page, as a QR reader may seem to. It can learn nothing by that.
        is_opened = request.path == "/" and headers.get("Sec-Fetch-Dest") == "document"
        is_from_elsewhere = headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin") and not is_opened
        if is_from_elsewhere or headers.get("Origin") not in (None, f"{self._site.scheme}://{host}"):
            raise web.HTTPForbidden(reason="Asked from another site")
        if request.path not in self._open_to_all:
            request[_DEVICE] = self._device(request)
            self._connections.vouch(request.protocol, request[_DEVICE])
        if (request.content_length or 0) > MOST_BODY_BYTES:
            raise web.HTTPRequestEntityTooLarge(MOST_BODY_BYTES, request.content_length or 0)

    def _device(self, request: web.Request) -> Device:
        """By a token that the page's own script holds. A cookie would go to every other server on this computer."""
        kind, _, token = request.headers.get("Authorization", "").partition(" ")
        if kind != "Bearer" or (device := self._devices.with_token(token)) is None:
            raise web.HTTPUnauthorized(reason="Not paired")
        return device

    async def _file(self, request: web.Request) -> web.Response:
        body, kind = self._files[request.path]
        return web.Response(body=body, content_type=kind, charset="utf-8")

    async def _pair(self, request: web.Request) -> web.Response:
        asked = await _body(request, "code", "name")
        if not (isinstance(asked["code"], str) and isinstance(asked["name"], str) and tidy_name(asked["name"])):
            raise web.HTTPBadRequest
        try:
            if not self._codes.redeem(asked["code"], request.remote or "", time.monotonic()):
                raise web.HTTPUnauthorized(reason="Wrong code")
            device, token = await self._devices.pair(asked["name"])
        except TooManyGuessesError:
            raise web.HTTPTooManyRequests from None
        except OSError as error:
            log.error("A pairing could not be saved (%s)", error.strerror)
            raise web.HTTPInsufficientStorage from None
        log.info("Paired the device %r, at %s", device.name, request.remote)
        return web.json_response({"token": token})

    async def _snapshot(self, request: web.Request) -> web.Response:
        """A phone asks again after each answer. So one that has stopped reading is sent nothing, and has no backlog."""
        asked_s, language, after = time.monotonic(), _language(request), request.query.get("after", "")
        received = await self.feeds[language].after(after)
        if received is None:
            raise web.HTTPServiceUnavailable(reason="The monitor is not answering")
        name = self._device(request).name  # it may have been removed meanwhile
        return web.json_response(
            {
                **page_json(received.snapshot, name, Translator(language)),
                "device": name,
                "number": received.number,
                "ticket": self._commands.ticket(time.monotonic()),
                # By this the phone dates the snapshot on its own clock, however long the answer is on its way.
                "after_asking_s": received.at_s - asked_s,
            }
        )

    async def _command(self, request: web.Request) -> web.Response:
        asked, language = await _body(request, "ticket", "command"), _language(request)

        async def send(command: commands.Command) -> ReplyJson:
            if (received := await self.feeds[language].after(None)) is None:
                raise NoDaemonError
            if not commands.is_offered(command, received.snapshot):
                return {"refused": Translator(language).say("That cannot be entered."), "query": False, "saved": False}
            return await Daemon(self._data_dir, language).command(command)

        try:
            command, device = commands.check_form(asked["command"]), self._device(request)
            reply = await self._commands.once(device, str(asked["ticket"]), command, time.monotonic(), send)
        except commands.NotAllowedError:
            raise web.HTTPForbidden(reason="That stays in the wheelhouse") from None
        except commands.LapsedError:
            raise web.HTTPConflict(reason="Too late") from None
        except commands.TooManyCommandsError:
            raise web.HTTPTooManyRequests from None
        except NoDaemonError:
            raise web.HTTPServiceUnavailable(reason="The monitor is not answering") from None
        return web.json_response(reply)


def _language(request: web.Request) -> Language:
    return next((language for language in LANGUAGES if language == request.query.get("language")), "en")


async def _body(request: web.Request, *keys: str) -> dict[str, Any]:
    """A form on another site cannot send this type."""
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType
    try:
        body = json.loads(await request.read())
    except (ValueError, RecursionError, web.RequestPayloadError):
        raise web.HTTPBadRequest from None
    if not isinstance(body, dict) or body.keys() != set(keys):
        raise web.HTTPBadRequest
    return body
