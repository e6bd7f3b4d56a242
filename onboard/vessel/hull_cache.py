"""Keeps a hull's Bonjean tables on disk. The cache only saves time: any trouble with it means building them again."""

import contextlib
import hashlib
import os
import tempfile
from pathlib import Path

import numpy as np

from onboard.hydrostatics import bonjean
from onboard.hydrostatics.bonjean import Tables, tabulate
from onboard.hydrostatics.sections import Sections

_KEPT = 8


def user_cache_dir() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "adriza"  # noqa: PTH111


def cached_tables(folder: Path, sections: Sections) -> Tables:
    # The code that builds the tables is part of the key, so that an upgrade never reads stale ones.
    digest = hashlib.sha256(Path(bonjean.__file__).read_bytes())
    for part in (sections.bounds_m, sections.strip, sections.start_m, sections.end_m):
        digest.update(part.tobytes())
    path = folder / f"hull-{digest.hexdigest()[:32]}.npz"
    # A damaged archive fails its checksum, or raises almost anything on the way there.
    with contextlib.suppress(Exception), path.open("rb") as file, np.load(file) as stored:
        return Tables(stored["lowest_m"], stored["step_m"], stored["below"])
    tables = tabulate(sections)
    with contextlib.suppress(OSError):
        _store(path, tables)
    return tables


def _store(path: Path, tables: Tables) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch) / path.name
        np.savez(draft, lowest_m=tables.lowest_m, step_m=tables.step_m, below=tables.below)
        draft.replace(path)
    for old in sorted(path.parent.glob("hull-*.npz"), key=lambda file: file.stat().st_mtime)[:-_KEPT]:
        if old != path:  # a clock that jumped back makes the newest look oldest
            old.unlink()
