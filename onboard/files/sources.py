"""Notes which files a piece of reading takes in, or gives it copies of them that were kept earlier."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

Files = Mapping[str, bytes]  # by absolute path

_under_way: ContextVar[tuple[dict[str, bytes], Files] | None] = ContextVar("sources", default=None)


@contextmanager
def noting_files(kept: Files | None = None) -> Iterator[Files]:
    """What is read within goes into the result. A file that is among those kept is not read from the disk."""
    noted: dict[str, bytes] = {}
    token = _under_way.set((noted, kept or {}))
    try:
        yield noted
    finally:
        _under_way.reset(token)


def fetch(path: Path, from_disk: Callable[[], bytes]) -> bytes:
    if (under_way := _under_way.get()) is None:
        return from_disk()
    (noted, kept), name = under_way, os.path.abspath(path)  # noqa: PTH100  # links are not followed
    if name not in noted:
        noted[name] = kept[name] if name in kept else from_disk()
    return noted[name]


def as_kept(path: Path, within_program: str) -> Path:
    """A file that comes with the program was kept under the folder that the program was then installed in."""
    noted, kept = _under_way.get() or ({}, {})
    # One that is already noted is the user's own, in a folder of the same name.
    return next((Path(name) for name in kept if name.endswith(f"/{within_program}") and name not in noted), path)
