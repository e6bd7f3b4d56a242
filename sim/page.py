"""The boat's page beside the demo: the ordinary `adriza web`, in a process of its own."""

import asyncio
import contextlib
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from onboard.daemon.client import NoDaemonError
from onboard.daemon.page_client import Page
from onboard.files.errors import InputError

_START_WITHIN_S = 60.0


@contextlib.contextmanager
def served_page(monitor: Path, data_dir: Path, listen: str) -> Iterator[None]:
    command = [sys.executable, "-P", "-m", "onboard", "web", str(monitor), "--listen", listen]
    log, deadline_s = monitor.parent / "web.log", time.monotonic() + _START_WITHIN_S
    with log.open("wb") as errors, subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=errors) as process:
        try:
            while not Page(data_dir).is_on:
                if process.poll() is not None or time.monotonic() > deadline_s:
                    raise InputError(
                        "adriza demo", f"the page did not start. {log.read_text(errors='replace').strip()}"
                    )
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


def print_code(data_dir: Path) -> None:
    """For a demo with no screen to show it."""
    with contextlib.suppress(NoDaemonError):
        if offer := asyncio.run(Page(data_dir).ask({"do": "offer"}))["offer"]:
            print(f"To pair a browser, open {offer['urls'][0]}/#{offer['code']} within two minutes.", flush=True)
