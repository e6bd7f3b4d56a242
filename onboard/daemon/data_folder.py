"""Finds her data folder from her monitor file, with none of the libraries that check that file."""

import contextlib
import os
import tomllib
from collections.abc import Iterator
from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.text import read_text

USUAL_FOLDER = "data"
PAGE_FOLDER = "web"  # within the data folder: the paired devices, and the socket of the boat's page


def data_dirs(monitor: Path) -> Iterator[Path]:
    """Where her data may be, whatever has been done to the monitor file. The likeliest comes first."""
    yield _signpost(monitor).resolve()
    with contextlib.suppress(InputError):
        for line in read_text(monitor).splitlines():
            with contextlib.suppress(ValueError, KeyError, TypeError, RecursionError):
                if "\0" not in (stated := tomllib.loads(line)["data_dir"]):
                    yield monitor.parent / stated
                    return
    yield monitor.parent / USUAL_FOLDER


def _signpost(monitor: Path) -> Path:
    """A link to the data folder in force."""
    return monitor.parent / f".{monitor.name}.data"


def leave_signpost(monitor: Path, data_dir: Path) -> None:
    with contextlib.suppress(OSError):  # the boat's folder need not be writable
        if (signpost := _signpost(monitor)).resolve() != data_dir.resolve():
            signpost.unlink(missing_ok=True)
            signpost.symlink_to(os.path.relpath(data_dir.resolve(), monitor.parent.resolve()))
