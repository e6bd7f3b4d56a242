"""Keeps what is slow to work out about a hull on disk. It only saves time: any trouble means working it out again."""

import contextlib
import hashlib
import os
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import numpy as np

from onboard.hydrostatics import bonjean
from onboard.hydrostatics.bonjean import Tables, tabulate
from onboard.hydrostatics.sections import Sections

Arrays = dict[str, Any]
_KEPT, _DIGEST_BYTES = 8, 4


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
    with contextlib.suppress(OSError), path.open("rb") as file:
        if file.read(_DIGEST_BYTES) == _digest(file):
            with zipfile.ZipFile(file) as archive:
                return {Path(name).stem: np.load(archive.open(name)) for name in archive.namelist()}
    arrays = work()
    with contextlib.suppress(OSError):
        _store(path, kind, arrays)
    return arrays


def _digest(file: IO[bytes]) -> bytes:
    """Of all that follows it. The archive's own checksums miss damage to its index, or to an array's shape."""
    file.seek(_DIGEST_BYTES)
    checksum = 1
    while block := file.read(1 << 20):
        checksum = zlib.crc32(block, checksum)
    return checksum.to_bytes(_DIGEST_BYTES)


def _store(path: Path, kind: str, arrays: Arrays) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{kind}-draft-{os.urandom(8).hex()}.npz")  # one that a power cut leaves is swept below
    try:
        with draft.open("w+b") as file:
            file.seek(_DIGEST_BYTES)
            np.savez(file, **arrays)
            digest = _digest(file)
            file.seek(0)
            file.write(digest)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    for old in sorted(path.parent.glob(f"{kind}-*.npz"), key=lambda file: file.stat().st_mtime)[:-_KEPT]:
        if old != path:  # a clock that jumped back makes the newest look oldest
            old.unlink()
