"""`adriza web`: joins the page's parts, and runs them until SIGTERM or Ctrl-C."""

import asyncio
import asyncio.sslproto
import contextlib
import itertools
import logging
import signal
import socket
import ssl
import tomllib
from pathlib import Path

from aiohttp import web
from aiohttp.http_exceptions import HttpProcessingError

from onboard.daemon.address import bind, is_served
from onboard.daemon.data_folder import PAGE_FOLDER, USUAL_FOLDER, data_dirs
from onboard.daemon.systemd import Systemd
from onboard.files.errors import InputError
from onboard.files.text import read_text
from onboard.web.addresses import Site, listen_on
from onboard.web.codes import Codes
from onboard.web.connections import MOST_REQUEST_BYTES, Connections
from onboard.web.devices import Devices
from onboard.web.routes import Routes
from onboard.web.wheelhouse import Wheelhouse

log = logging.getLogger(__name__)


def run(monitor: Path, listen: str, name: str | None, cert_file: Path | None, key_file: Path | None) -> None:
    data_dir, tls = find_data_dir(monitor), _tls(cert_file, key_file)
    with listen_on(listen) as listener:
        site = Site.of(listener, listen, name, tls is not None)
        logging.basicConfig(level=logging.INFO, format="%(levelname)s %(message)s")
        logging.getLogger("aiohttp.server").addFilter(_is_our_fault)
        asyncio.run(_serve(data_dir, listener, site, tls))


def find_data_dir(monitor: Path) -> Path:
    """That of the running daemon, even if the monitor file has been broken since. The daemon checks the rest of it."""
    text = read_text(monitor)
    served = next(filter(is_served, data_dirs(monitor)), None)
    try:
        settings = tomllib.loads(text)
    except (ValueError, RecursionError):
        if served:
            return served
        settings = {}
    folder = settings.get("data_dir", USUAL_FOLDER)
    if "vessel" not in settings or not isinstance(folder, str) or "\0" in folder:
        raise InputError(monitor, f"is not a sound monitor file. See why with: adriza check {monitor}")
    stated = monitor.parent / folder
    return stated if is_served(stated) else served or stated


def _tls(cert_file: Path | None, key_file: Path | None) -> ssl.SSLContext | None:
    if cert_file is None:
        if key_file:
            raise InputError("--key-file", "needs --cert-file too.")
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(cert_file, key_file, password="")  # nobody is there to type one
    except OSError as error:
        raise InputError(
            cert_file,
            f"cannot be used ({error.strerror}). Give a PEM certificate and its key, with no passphrase, "
            "in files that this user can read.",
        ) from None
    asyncio.sslproto.SSLProtocol.max_size = MOST_REQUEST_BYTES  # asyncio would keep 256 kB for each connection
    return context


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A stranger's malformed requests must not fill the journal."""
    strangers = HttpProcessingError | web.RequestPayloadError | ConnectionError
    return not (record.exc_info and isinstance(record.exc_info[1], strangers))


async def _serve(data_dir: Path, listener: socket.socket, site: Site, tls: ssl.SSLContext | None) -> None:
    folder, stopping, systemd = data_dir / PAGE_FOLDER, asyncio.Event(), Systemd()
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    own_socket, socket_path = _take_folder(folder)
    devices, codes, connections = Devices(folder), Codes(), Connections()
    routes = Routes(data_dir, site, devices, codes, connections)
    runner = web.AppRunner(
        routes.application(), access_log=None, auto_decompress=False, lingering_time=1.0, shutdown_timeout=1.0
    )
    async with contextlib.AsyncExitStack() as stack:
        stack.callback(socket_path.unlink, missing_ok=True)
        wheelhouse = Wheelhouse(devices, codes, connections, site.urls)
        stack.callback((await asyncio.start_unix_server(wheelhouse.serve, sock=own_socket)).close)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        assert runner.server is not None
        work = [connections.accept(listener, runner.server, tls), *(feed.follow() for feed in routes.feeds.values())]
        work.append(systemd.feed_watchdog(itertools.count(1).__next__))
        async with asyncio.TaskGroup() as group:
            tasks = list(map(group.create_task, work))
            log.info("The page is at %s. To pair a phone, press v on the wheelhouse screen", " and ".join(site.urls()))
            systemd.tell("READY=1")
            await stopping.wait()
            for task in tasks:
                task.cancel()


def _take_folder(folder: Path) -> tuple[socket.socket, Path]:
    if is_served(folder):
        raise InputError(folder, "another adriza web already serves this boat. Stop that one first.")
    try:
        folder.mkdir(0o750, parents=True, exist_ok=True)
        return bind(folder)
    except OSError as error:
        raise InputError(folder, f"cannot be used ({error.strerror}). Check its owner and permissions.") from None
