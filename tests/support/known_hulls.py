"""Makes each of the project's own hulls ready once in a run, for all the workers and the processes that they fork.

Hundreds of tests read the same few hulls, and that takes longer than most of those tests. Any other hull, and any
cache of tables that a test has made or changed, still goes through the real reader.
"""

import hashlib
import os
import pickle
from functools import cache
from pathlib import Path

import numpy as np

from onboard.files.sources import fetch
from onboard.vessel import reader
from onboard.vessel.hulls import read_hull

FOLDER_VARIABLE = "ADRIZA_TESTS_KNOWN_HULLS"  # where they are kept. Without it, as in bench/, nothing is
_ROOT = Path(__file__).parents[2]
_HULLS = "tests/cases/seiner/hull.stl", "tests/cases/*/offsets.csv", "config/*/offsets.csv", "sim/boats/*/offsets.csv"
_NOT_OF_THE_HULL = {"name", "tanks", "loads", "bilges", "doors", "valves", "openings", "roll"}


class _Pickler(pickle.Pickler):
    def persistent_id(self, thing):
        """An unpickled dtype is a copy, and with one numpy leaves some of its fast ways."""
        return thing.str if isinstance(thing, np.dtype) and thing.kind in "biufc" else None


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, name):
        return np.dtype(name)


@cache
def _our_hulls():
    return {path.read_bytes() for pattern in _HULLS for path in _ROOT.glob(pattern)}


def _content(path):
    """Of one of our hulls, or None. It is noted among her files, as it is by the real reader."""
    try:
        is_likely = path.is_file() and path.stat().st_size in map(len, _our_hulls())
        return content if is_likely and (content := fetch(path, path.read_bytes)) in _our_hulls() else None
    except (OSError, ValueError):
        return None


def _tables_in(cache_dir):
    """It is nothing to a test what the session's own cache holds."""
    if cache_dir.is_relative_to(Path(os.environ[FOLDER_VARIABLE]).parent / "caches"):
        return "the session's"
    return sorted((each.name, each.stat().st_size, each.stat().st_mtime_ns) for each in cache_dir.glob("*"))


def _read_once(path, spec, cache_dir):
    name = spec.hull.mesh or spec.hull.offsets
    if not (FOLDER_VARIABLE in os.environ and name and (content := _content(path.parent / name))):
        return read_hull(path, spec, cache_dir)
    tables = _tables_in(cache_dir)
    given = content + f"{spec.model_dump_json(exclude=_NOT_OF_THE_HULL)} {tables}".encode()
    kept = Path(os.environ[FOLDER_VARIABLE]) / hashlib.sha256(given).hexdigest()
    if kept.exists():
        with kept.open("rb") as file:
            return _Unpickler(file).load()
    described = read_hull(path, spec, cache_dir)
    # A doubt may name its file. And a reading that wrote tables must write them the next time too.
    if not described.doubts and tables and tables == _tables_in(cache_dir):
        with (draft := kept.with_suffix(f".{os.getpid()}")).open("wb") as file:
            _Pickler(file, protocol=5).dump(described)
        draft.replace(kept)
    return described


reader.read_hull = _read_once
