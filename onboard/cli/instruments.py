"""The installer's commands for instruments."""

from pathlib import Path
from typing import Annotated

import typer

commands = typer.Typer()
Monitor = Annotated[Path, typer.Argument(metavar="MONITOR", help="The monitor file. Stop its daemon first.")]
FeedKey = Annotated[str, typer.Argument(metavar="FEED", help="What the sensor feeds, such as roll or tanks.fuel.")]
Seconds = Annotated[float, typer.Option(help="How long to average. For roll, at least two of her rolls.")]
Write = Annotated[bool, typer.Option("--write", help="Change the monitor file, and not only print the lines.")]


@commands.command()
def decode(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A recording, a serial port, a URL (tcp, udp, ws, can, mqtt), or a monitor file for all its links.",
        ),
    ],
    summary: Annotated[
        bool, typer.Option("--summary", help="Each source once, with its range and the lines that would bind it.")
    ] = False,
    seconds: Annotated[
        float | None, typer.Option(help="How long to listen: until Ctrl-C, or 10 for a summary.")
    ] = None,
    protocol: Annotated[
        str | None, typer.Option(help="Of a port. Needed only to wake what must be asked: sics, ngt1, gpsd, signalk.")
    ] = None,
    baud: Annotated[int | None, typer.Option(help="If left out, the usual ones are tried in turn.")] = None,
    framing: Annotated[str, typer.Option(help="Such as 8N1 or 7E1.")] = "8N1",
    mxpgn_order: Annotated[str, typer.Option(help="Of the bytes in $MXPGN: reversed or normal.")] = "reversed",
    topic: Annotated[str, typer.Option(help="The MQTT topics to hear.")] = "#",
    signalk_self: Annotated[str | None, typer.Option(help="Her own urn:mrn:… in Signal K deltas.")] = None,
    sender: Annotated[str | None, typer.Option(help="The one IP address that a udp:// port listens to.")] = None,
    ca_file: Annotated[str | None, typer.Option(help="The broker's own certificate, or its authority's.")] = None,
    check_name: Annotated[bool, typer.Option(help="Whether that certificate must name the host.")] = True,
) -> None:
    """Readings from a port, a broker or a recording, whatever its protocol, as JSON lines."""
    from onboard.cli.decoding import DecodeFlags, decode_source

    decode_source(
        source,
        DecodeFlags(
            summary, seconds, protocol, baud, framing, mxpgn_order, topic, signalk_self, sender, ca_file, check_name
        ),
    )


@commands.command()
def zero(
    monitor: Monitor,
    feed: FeedKey,
    true: Annotated[float, typer.Option(help="What it should read now, in the sensor's unit.")] = 0.0,
    invert: Annotated[bool, typer.Option("--invert", help="Also turn its sign, as for a roll sensor.")] = False,
    seconds: Seconds = 15.0,
    write: Write = False,
) -> None:
    """Reads a sensor and finds the offset that makes it read true."""
    from onboard.cli.calibrating import Calibrator

    Calibrator(monitor, feed, seconds).zero(true, invert, write)


@commands.command()
def calibrate(
    monitor: Monitor,
    feed: FeedKey,
    point: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[RAW=]TRUE",
            help="A known point, in the sensor's unit. With no RAW, the sensor is read. What is left out is asked for.",
        ),
    ] = None,
    seconds: Seconds = 5.0,
    write: Write = False,
) -> None:
    """Calibrates a sensor from two known points, or more."""
    from onboard.cli.calibrating import Calibrator

    Calibrator(monitor, feed, seconds).calibrate(point or [], write)
