"""`adriza shore`."""

import typer

commands = typer.Typer()
