"""The `adriza` command."""

import os
import sys
from importlib import import_module
from typing import Any

from onboard.cli.lasting import Lasting
from onboard.daemon.apart import apart
from onboard.files.errors import InputError

# The commands that run for months, and would keep the command line's 5 MB all that time. Each module has a `run`.
_LASTING = {"run": "onboard.daemon.supervisor", "web": "onboard.web.process"}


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
    command, *options = apart(_command_line) if arguments and arguments[0] in _LASTING else _command_line()
    import_module(_LASTING[command]).run(*options)


def _command_line() -> tuple[Any, ...]:
    """Runs the command and exits. Only a lasting command returns, with its options."""
    from onboard.cli.app import app

    try:
        sys.exit(app(prog_name="adriza"))
    except Lasting as lasting:
        return lasting.args


if __name__ == "__main__":
    main()
