"""The installer's commands for instruments."""

import typer

commands = typer.Typer()
