"""`adriza web`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from onboard.cli.lasting import Lasting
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
    raise Lasting("web", monitor, listen, name or None, cert_file, key_file)
