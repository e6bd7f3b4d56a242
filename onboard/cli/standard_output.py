"""Standard output for an export, which may be a full disk or a pipe that closes."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import BinaryIO

from onboard.files.errors import InputError


@contextlib.contextmanager
def standard_output() -> Iterator[BinaryIO]:
    try:
        with open(sys.stdout.fileno(), "wb", closefd=False) as out:
            yield out
    except BrokenPipeError:  # its reader has seen enough
        os._exit(0)
    except OSError as error:
        raise InputError("standard output", f"cannot be written ({error.strerror}). Make room for it.") from None
