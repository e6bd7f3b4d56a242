"""`adriza shore`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from onboard.cli.standard_output import standard_output
from onboard.files.errors import InputError
from onboard.words.translator import Language

commands = typer.Typer()
shore = typer.Typer(help="The shore side: collect, watch and export what the boats send.", no_args_is_help=True)
commands.add_typer(shore, name="shore")

Db = Annotated[
    str, typer.Option(metavar="PATH_OR_URL", envvar="ADRIZA_DB", help="A SQLite file, or a postgresql:// URL.")
]


@shore.command()
def collect(
    broker: Annotated[
        str, typer.Option(metavar="URL", envvar="ADRIZA_BROKER", help="mqtts://user@host:port, or mqtt:// for no TLS.")
    ],
    db: Db,
    password_file: Annotated[Path | None, typer.Option(help="Holds the broker's password.")] = None,
    ca_file: Annotated[Path | None, typer.Option(help="The authority to trust, in place of the system's.")] = None,
    cert_file: Annotated[Path | None, typer.Option(help="A client certificate.")] = None,
    key_file: Annotated[Path | None, typer.Option(help="Its key, unless that is in the same file.")] = None,
) -> None:
    """Stores each record once, until SIGTERM or Ctrl-C. Several can share one PostgreSQL database."""
    from onboard.files.documents import validated
    from onboard.installation.telemetry import Access
    from onboard.shore.collector import run

    files = {"password_file": password_file, "ca_file": ca_file, "cert_file": cert_file, "key_file": key_file}
    given = {"url": broker, **{key: str(path) for key, path in files.items() if path}}
    run(validated("--broker", given, Access), db)


@shore.command()
def export(
    db: Db,
    form: Annotated[Literal["jsonl", "csv"], typer.Option("--format", help="JSON lines or CSV.")] = "jsonl",
    vessel: Annotated[str | None, typer.Option(metavar="ID", help="Only this boat.")] = None,
    set_aside: Annotated[bool, typer.Option("--set-aside", help="The malformed messages instead.")] = False,
) -> None:
    """Writes the records to standard output, boat by boat, in the order of their logbooks."""
    from onboard.shore.export import write

    with standard_output() as out:
        write(db, form, vessel, set_aside, out)


@shore.command()
def ui(db: Db, language: Annotated[Language, typer.Option(help="Galician, Spanish or English.")] = "en") -> None:
    """The fleet, worst first, and each boat's history."""
    from onboard.shore.app import FleetApp
    from onboard.shore.opening import opened
    from onboard.ui.app import on_a_terminal

    with opened(db):  # so that a wrong path is told here, and not on a screen
        if not on_a_terminal():
            raise InputError("adriza shore ui", "needs a terminal. In a script, use adriza shore export.")
    screen = FleetApp(db, language)
    screen.run()
    raise typer.Exit(screen.return_code or 0)
