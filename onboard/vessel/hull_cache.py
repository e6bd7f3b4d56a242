"""Keeps what is slow to work out about a hull on disk. It only saves time: any trouble means working it out again."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from onboard.hydrostatics import bonjean
from onboard.hydrostatics.bonjean import Tables, tabulate
from onboard.hydrostatics.sections import Sections

Arrays = dict[str, Any]
_KEPT = 8


def user_cache_dir() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "adriza"  # noqa: PTH111


def cached_tables(folder: Path, sections: Sections) -> Tables:
    parts = [part.tobytes() for part in (sections.bounds_m, sections.strip, sections.start_m, sections.end_m)]
    return Tables(
        **cached(folder, "hull", [Path(bonjean.__file__).read_bytes(), *parts], lambda: vars(tabulate(sections)))
    )


def cached(folder: Path, kind: str, inputs: list[bytes], work: Callable[[], Arrays]) -> Arrays:
    """The code that does the work must be among the inputs, so that an upgrade never reads a stale result."""
    path = folder / f"{kind}-{hashlib.sha256(b''.join(inputs)).hexdigest()[:32]}.npz"
    # A damaged archive fails its checksum, or raises almost anything on the way there.
    with contextlib.suppress(Exception), path.open("rb") as file, np.load(file) as stored:
        return dict(stored)
    arrays = work()
    with contextlib.suppress(OSError):
        _store(path, kind, arrays)
    return arrays


def _store(path: Path, kind: str, arrays: Arrays) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch) / path.name
        np.savez(draft, **arrays)
        draft.replace(path)
    for old in sorted(path.parent.glob(f"{kind}-*.npz"), key=lambda file: file.stat().st_mtime)[:-_KEPT]:
        if old != path:  # a clock that jumped back makes the newest look oldest
            old.unlink()
