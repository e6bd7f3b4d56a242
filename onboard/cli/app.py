"""The commands and their options. Each imports what it needs, so that none pays for the others' libraries."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from onboard.cli import commissioning, doctor, instruments, logbook, reports, roll, shore, web
from onboard.cli.lasting import Lasting
from onboard.files.errors import InputError
from onboard.words.translator import Language

app = typer.Typer(
    help="A stability monitor for fishing boats. It supplements the stability book and is not type-approved.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(commissioning.commands)
app.add_typer(instruments.commands)
app.add_typer(roll.commands)
app.add_typer(doctor.commands)
app.add_typer(logbook.commands)
app.add_typer(shore.commands)
app.add_typer(web.commands)
app.add_typer(reports.commands, name="report")
LanguageOption = Annotated[Language | None, typer.Option(help="Galician, Spanish or English.")]
MonitorPath = Annotated[Path, typer.Argument(metavar="MONITOR", help="The monitor file.")]


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib import metadata

        print(f"adriza {metadata.version('adriza')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(
    scenario: Annotated[
        str,
        typer.Argument(
            help="trip, deck-catch, heavy-lift, snagged-net, slack-tanks, water-on-deck, dead-sensor, "
            "following-sea, hidden-water, flood or practice."
        ),
    ] = "trip",
    pace: Annotated[float, typer.Option(help="Play it this many times faster, from 0.1 to 10.")] = 1.0,
    language: LanguageOption = None,
    with_page: Annotated[bool, typer.Option("--web", help="Serve the boat's page too, until you leave.")] = False,
    listen: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help=f"Serve the page here, and not at {web.LOOPBACK}.")
    ] = None,
) -> None:
    """A simulated trip through the real daemon and screen."""
    from onboard.sim.demo import run_demo  # noqa: TID251  # the one command that may use the simulator

    raise typer.Exit(run_demo(scenario, pace, language or "en", listen or (web.LOOPBACK if with_page else None)))


@app.command("run")
def run_daemon(
    # If it cannot be read, the daemon starts on the last good files.
    monitor: Annotated[Path, typer.Argument(metavar="MONITOR", help="The monitor file.", readable=False)],
) -> None:
    """The daemon: reads the sensors, raises the alerts and keeps the logbook."""
    raise Lasting("run", monitor)


@app.command()
def ui(monitor: MonitorPath, language: LanguageOption = None) -> None:
    """The skipper's screen."""
    from onboard.daemon.last_good import find_daemon
    from onboard.ui.app import SkipperApp
    from onboard.ui.preferences import keep_theme, recall_theme
    from onboard.ui.terminal import show
    from onboard.ui.theme import Theme

    data_dir, usual = find_daemon(monitor)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("adriza ui", "needs a terminal. In a script, use adriza status.")
    kept = recall_theme(usual)
    screen = SkipperApp(data_dir, Theme(language or kept.language, kept.night), lambda theme: keep_theme(theme, usual))
    raise typer.Exit(show(screen))


@app.command()
def status(
    monitor: MonitorPath, as_json: Annotated[bool, typer.Option("--json", help="The whole snapshot, as JSON.")] = False
) -> None:
    """The running daemon's latest snapshot. Exit status 1 if none answers."""
    import asyncio

    from onboard.cli.printing import print_snapshot
    from onboard.daemon.client import Daemon, NoDaemonError
    from onboard.daemon.last_good import find_daemon

    data_dir, language = find_daemon(monitor)
    try:
        snapshot = asyncio.run(Daemon(data_dir, language).snapshot())
    except NoDaemonError as error:
        print(f"{monitor}: no daemon answers ({error}). Start it with: adriza run {monitor}", file=sys.stderr)
        raise typer.Exit(1) from None
    if as_json:
        print(json.dumps({key: value for key, value in snapshot.items() if key != "screen"}))
    else:
        print_snapshot(snapshot, language)


@app.command()
def assess(
    vessel: Annotated[Path, typer.Argument(metavar="VESSEL", help="The vessel file.")],
    conditions: Annotated[list[Path], typer.Argument(metavar="CONDITION...", help="Loading condition files.")],
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object a line.")] = False,
    cmo: Annotated[float | None, typer.Option(help="The CMO to judge by: 1, unless --position finds another.")] = None,
    position: Annotated[str | None, typer.Option(metavar="LAT,LON", help="Take the ground that lies here.")] = None,
    grounds: Annotated[Path | None, typer.Option(help="A grounds file to use in place of Galicia's.")] = None,
    sea: Annotated[
        str | None, typer.Option(metavar="HS,TZ", help="One sea state (m, s) in place of a climate.")
    ] = None,
    no_waves: Annotated[bool, typer.Option("--no-waves", help="Leave out the ISWI.")] = False,
) -> None:
    """Assesses each loading condition. Exit status 0 whatever the verdict."""
    from onboard.cli.assess import assessments, ground_from_options, ground_notes
    from onboard.cli.printing import print_assessment
    from onboard.grounds.chart import read_chart

    chart = read_chart(grounds)
    ground = ground_from_options(chart, cmo, position, sea)
    for result in assessments(vessel, conditions, ground, chart, not no_waves, ground_notes(chart, position)):
        if as_json:
            print(json.dumps(result, allow_nan=False), flush=True)
        else:
            print_assessment(result, result["condition"])
