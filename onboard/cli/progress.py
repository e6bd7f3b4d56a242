"""Shows on standard error that long work is going on."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

_LINE_EVERY_S = 10.0  # where it is no terminal


@contextmanager
def progress(what: str) -> Iterator[Callable[[float | None, str], None]]:
    """Gives a function to call with the share that is done, if that is known, and where the work has got to."""
    console, told_s = Console(stderr=True), time.monotonic()
    columns = SpinnerColumn("line"), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
    ) as shown:
        task = shown.add_task(what, total=None)

        def show(share: float | None, place: str) -> None:
            nonlocal told_s
            text = f"{what}: {place}" + ("" if share is None else f", {share:.0%}")
            shown.update(task, description=text)
            if not console.is_terminal and time.monotonic() - told_s >= _LINE_EVERY_S:
                told_s = time.monotonic()
                print(text, file=sys.stderr)

        yield show
