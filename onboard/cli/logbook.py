"""`adriza log` and `adriza replay`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from onboard.cli.standard_output import standard_output
from onboard.files.errors import InputError
from onboard.logbook.export import WRITERS, Format

commands = typer.Typer()
log = typer.Typer(help="The logbook. These only read it, and work while the daemon runs.", no_args_is_help=True)
commands.add_typer(log, name="log")

Source = Annotated[Path, typer.Argument(metavar="MONITOR", help="The monitor file, or a logbook's .sqlite file.")]
TripNumber = Annotated[int | None, typer.Option("--trip", help="Its number in adriza log trips.")]
Since = Annotated[str | None, typer.Option("--from", metavar="TIME", help="Such as 2026-03-14T06:30, in local time.")]
Until = Annotated[str | None, typer.Option("--to", metavar="TIME", help="A day alone means its end.")]


@log.command()
def export(
    source: Source,
    kind: Annotated[Format, typer.Option("--format", help="JSON lines, or CSV for a spreadsheet.")] = "jsonl",
    trip: TripNumber = None,
    since: Since = None,
    until: Until = None,
) -> None:
    """Every record, in order, on standard output."""
    from onboard.cli.logbook_options import chosen, opened

    with opened(source) as reader:
        span = chosen(reader, trip, since, until) if (trip, since, until) != (None, None, None) else None
        lines = reader.between(span.first, span.last) if span else reader.between(1, reader.last_seq)
        with standard_output() as out:
            WRITERS[kind]((line.record for line in lines), out)


@log.command()
def trips(source: Source) -> None:
    """Her trips, from each departure to the next arrival."""
    from onboard.cli.logbook_options import opened, trip_lines

    with opened(source) as reader:
        _print(list(trip_lines(reader)))


@commands.command()
def replay(
    source: Source,
    trip: TripNumber = None,
    since: Since = None,
    until: Until = None,
    vessel: Annotated[Path | None, typer.Option(help="A corrected vessel file, in place of the recorded one.")] = None,
    monitor: Annotated[Path | None, typer.Option(help="A corrected monitor file, with all that it names.")] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Begin at the daemon's start, however long ago.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="The replay's records, as JSON lines.")] = False,
    recording: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Anything that adriza decode reads, in place of the logbook.")
    ] = None,
    rate: Annotated[float | None, typer.Option(metavar="HZ", help="Roll samples a second, if it has no times.")] = None,
    snapshots: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="A snapshot as JSON, each so many seconds of the recording.")
    ] = None,
) -> None:
    """Runs a trip again from its raw readings: by default the latest, with the files that were in force.

    Exit status 1 if those files give other alerts than were recorded.

    With --recording, it runs a plain recording through the monitor, from the first-start loading, and prints each
    change of state and alert.
    """
    for option, value, least, most in (("--rate", rate, 0.01, 1000), ("--snapshots", snapshots, 0.1, 86400)):
        if value is not None and recording is None:
            raise InputError(option, "it is only for a recording. Add --recording FILE, or leave it out.")
        if value is not None and not least <= value <= most:
            raise InputError(option, f"{value:g} is out of range. Give {least} to {most}.")
    if recording is None:
        _replay_trip(source, trip, since, until, vessel, monitor, exact, as_json)
        return
    of_a_logbook = {"--trip": trip, "--from": since, "--to": until, "--vessel": vessel, "--monitor": monitor}
    for option in [name for name, value in of_a_logbook.items() if value is not None] + ["--exact"] * exact:
        raise InputError(option, "it is only for a logbook. Leave it out, or leave out --recording.")
    from onboard.cli.recording_replay import replay_recording

    replay_recording(source, recording, rate, snapshots, as_json)


def _replay_trip(
    source: Path,
    trip: int | None,
    since: str | None,
    until: str | None,
    vessel: Path | None,
    monitor: Path | None,
    exact: bool,
    as_json: bool,
) -> None:
    from onboard.cli import replaying
    from onboard.cli.logbook_options import chosen, opened
    from onboard.cli.progress import progress
    from onboard.installation.load import read_installation
    from onboard.logbook.replay import Options, Replay

    if vessel and monitor:
        raise InputError("--vessel", "a monitor file names its own vessel. Give --vessel or --monitor.")
    options = Options(read_installation(monitor) if monitor else None, vessel, exact)
    with opened(source) as reader:
        span = chosen(reader, trip, since, until)
        with standard_output() as out, progress("Replaying") as show:
            again = Replay(reader, options, lambda when: show(None, when))
            WRITERS["jsonl"]((record for record in again.records(span) if as_json), out)
        if not (outcome := again.outcome).steps:
            raise InputError(reader.path, "it has no raw readings of that time. Choose a later trip.")
        lines = [*([] if as_json else replaying.alert_lines(outcome)), *replaying.verdict(outcome)]
        if as_json:
            print("\n".join(lines), file=sys.stderr)
        else:
            _print(lines)
    raise typer.Exit(int(options.is_as_recorded and not replaying.has_the_same_alerts(outcome)))


def _print(lines: list[str]) -> None:
    with standard_output() as out:
        out.write("".join(f"{line}\n" for line in lines).encode(sys.stdout.encoding, "replace"))
