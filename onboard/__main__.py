"""The `adriza` command."""

import os
import sys
from pathlib import Path

from onboard.files.errors import InputError


def main() -> None:
    # Before numpy loads: the matrices are small, so more threads would only spin on a Pi's few cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a terminal that lacks a letter must still get the verdict
    try:
        _dispatch(sys.argv[1:])
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


def _dispatch(arguments: list[str]) -> None:
    match arguments:
        case ["run", monitor] if not monitor.startswith("-"):  # the daemon would keep the parser's 5 MB for months
            from onboard.daemon import supervisor

            supervisor.run(Path(monitor))
        case _:
            from onboard.cli.app import app

            app(prog_name="adriza")


if __name__ == "__main__":
    main()
