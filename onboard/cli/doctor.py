"""`adriza doctor`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

commands = typer.Typer()


@commands.command()
def doctor(
    monitor: Annotated[Path, typer.Argument(metavar="MONITOR", help="The monitor file.")],
    seconds: Annotated[float, typer.Option(help="How long to wait for the sensors.")] = 10.0,
) -> None:
    """Checks an installation, and says how to mend it. Exit status 1 if there is a fault."""
    from onboard.cli.listening import checked_seconds
    from onboard.doctor.examination import examination

    logging.disable()  # what the libraries would say is in the findings
    faults = 0
    for subject, findings in examination(monitor, checked_seconds(seconds)):
        for finding in findings:
            faults += finding.grade == "FAULT"
            print(f"{finding.grade:5} {subject:11} {finding.text}", flush=True)
            if finding.fix:
                print(f"{'':17} > {finding.fix}", flush=True)
    print(f"\nFaults to mend: {faults}." if faults else "\nNo faults.")
    raise typer.Exit(1 if faults else 0)
