"""`adriza shore`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from onboard.cli.standard_output import standard_output
from onboard.files.errors import InputError
from onboard.words.translator import Language

commands = typer.Typer()
shore = typer.Typer(
    help="The shore side: set it up, collect what the boats send, call somebody, watch and export.",
    no_args_is_help=True,
)
commands.add_typer(shore, name="shore")

Db = Annotated[
    str, typer.Option(metavar="PATH_OR_URL", envvar="ADRIZA_DB", help="A SQLite file, or a postgresql:// URL.")
]
Notify = Annotated[
    list[str] | None,
    typer.Option(metavar="URL", help="Whom to call: an Apprise URL, such as json://host:port/path. Can be repeated."),
]
NotifyFile = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Such URLs, one on each line. Use it for any with a secret.")
]
LanguageOption = Annotated[Language, typer.Option(help="Galician, Spanish or English.")]
Folder = Annotated[
    Path, typer.Argument(metavar="FOLDER", help="For the broker's files, such as /etc/mosquitto/adriza.")
]


@shore.command()
def init(
    folder: Folder,
    host: Annotated[
        list[str],
        typer.Option(metavar="NAME", help="The name or address by which boats reach this server. Can be repeated."),
    ],
    port: Annotated[int, typer.Option(min=1, max=65535, help="The broker's port.")] = 8883,
) -> None:
    """Makes the certificates, the broker's files and the collectors' accounts. It overwrites nothing."""
    from onboard.shore.setup import set_up

    print(set_up(folder, host, port))


@shore.command()
def add_boat(
    folder: Folder, vessel: Annotated[str, typer.Argument(metavar="ID", help="The id in her vessel file.")]
) -> None:
    """Gives a boat her account, and prints the lines for her monitor file."""
    from onboard.shore.setup import add_account

    print(add_account(folder, vessel))


@shore.command("test-call")
def send_a_test(
    notify: Notify = None,
    notify_file: NotifyFile = None,
    language: LanguageOption = "en",
    vessel: Annotated[str | None, typer.Option(metavar="ID", help="Only those who are called about this boat.")] = None,
) -> None:
    """Sends a test to each recipient. Exit status 1 if one fails."""
    from onboard.shore.calls.queue import FLEET, Call
    from onboard.shore.calls.recipients import read_call_list
    from onboard.shore.calls.text import worded
    from onboard.words.translator import Translator

    everyone = read_call_list(notify or (), notify_file or (), language).recipients
    if not (chosen := [each for each in everyone if vessel is None or each.vessels & {FLEET, vessel}]):
        raise InputError("adriza shore test-call", "has nobody to call. Name somebody with --notify or --notify-file.")
    failures = []
    for each in chosen:
        failures.append(each.send(worded(Call("test"), Translator(each.language), 0.0)))
        print(f"{each.name}: {f'FAILED, {failures[-1]}' if failures[-1] else 'sent'}.", flush=True)
    raise typer.Exit(int(any(failures)))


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
    notify: Notify = None,
    notify_file: NotifyFile = None,
    language: LanguageOption = "en",
    heartbeat: Annotated[
        list[str] | None, typer.Option(metavar="URL", help="Visited each minute while it collects.")
    ] = None,
    outage_s: Annotated[
        int, typer.Option(min=3, max=86_400, help="Call when the broker or database has been lost for this long.")
    ] = 180,
) -> None:
    """Stores each record once, and calls about boats in danger. Several can share one PostgreSQL database."""
    from onboard.files.documents import validated
    from onboard.installation.telemetry import Access
    from onboard.shore.calls.recipients import read_call_list
    from onboard.shore.collector import run

    files = {"password_file": password_file, "ca_file": ca_file, "cert_file": cert_file, "key_file": key_file}
    given = {"url": broker, **{key: str(path) for key, path in files.items() if path}}
    access = validated("--broker", given, Access)
    run(access, db, read_call_list(notify or (), notify_file or (), language, heartbeat or ()), outage_s)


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
def ui(db: Db, language: LanguageOption = "en") -> None:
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
