"""The `adriza` command."""

import os
import sys
from typing import Any

from onboard.cli.lasting import Lasting
from onboard.daemon.apart import apart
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
    is_lasting = arguments[:1] in (["run"], ["web"])  # it would keep the command line's 5 MB for months
    command, *options = apart(_command_line) if is_lasting else _command_line()
    if command == "run":
        from onboard.daemon import supervisor

        supervisor.run(*options)
    else:
        from onboard.web import process

        process.run(*options)


def _command_line() -> tuple[Any, ...]:
    """Runs the command and exits. Only a lasting command returns, with its options."""
    from onboard.cli.app import app

    try:
        sys.exit(app(prog_name="adriza"))
    except Lasting as lasting:
        return lasting.args


if __name__ == "__main__":
    main()
