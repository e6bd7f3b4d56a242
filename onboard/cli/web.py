"""`adriza web`."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from onboard.files.errors import InputError

commands = typer.Typer()
LOOPBACK = "127.0.0.1:8080"


@commands.command()
def web(
    monitor: Annotated[Path, typer.Argument(metavar="MONITOR", help="The monitor file.")],
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", envvar="ADRIZA_LISTEN", help="Her address on the boat's Wi-Fi.")
    ] = LOOPBACK,
    name: Annotated[
        str | None, typer.Option(metavar="HOST", envvar="ADRIZA_NAME", help="A host name by which phones reach it.")
    ] = None,
    cert_file: Annotated[
        Path | None, typer.Option(envvar="ADRIZA_CERT_FILE", help="A certificate, to serve HTTPS.")
    ] = None,
    key_file: Annotated[
        Path | None, typer.Option(envvar="ADRIZA_KEY_FILE", help="Its key, unless that is in the same file.")
    ] = None,
) -> None:
    """The boat's page for the crew's phones, until SIGTERM or Ctrl-C."""
    if not all(map(find_spec, ("aiohttp", "segno"))):
        raise InputError("adriza web", "needs the extra `web`. In Adriza's folder, run: pip install '.[web]'")
    # The same process starts afresh, so that it keeps none of the command line's libraries in memory.
    options = (str(option or "") for option in (monitor, listen, name, cert_file, key_file))
    os.execv(sys.executable, [sys.executable, "-P", "-m", "onboard.web", *options])
