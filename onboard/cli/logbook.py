"""`adriza logbook`."""

import typer

commands = typer.Typer()
