"""Reads a Rhino 3dm file.

Its library is native code that unpacks whatever a file claims. So it runs in a process of its own, with capped memory
and time.
"""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from onboard.files.errors import InputError
from onboard.files.text import read_bytes
from onboard.physics import Floats
from onboard.vessel.geometry.mesh import MAX_MESH_MB, is_solid_sized

MAX_MEMORY_MB, _MAX_WAIT_S = 900, 120
UNPACK_S, UNPACK_S_PER_MB = 2, 1  # of the processor
FIX = "In Rhino, select the hull and deck, and export them as STL."


def read_rhino(path: Path) -> tuple[Floats, tuple[str, ...]]:
    """Triangles as (triangle, corner, xyz), and what was made of the file."""
    if not importlib.util.find_spec("rhino3dm"):
        raise InputError(path, f"this is a Rhino model. To read it, run: pip install 'adriza[rhino]'. Or: {FIX}")
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", f"{__name__}_objects"],
            input=read_bytes(path, MAX_MESH_MB),
            capture_output=True,
            timeout=_MAX_WAIT_S,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        raise InputError(path, f"it was not read within the limit of {_MAX_WAIT_S} s. {FIX}") from None
    if done.returncode:
        limits = f"{MAX_MEMORY_MB} MB, or {UNPACK_S} s and {UNPACK_S_PER_MB} s more for each MB of the file"
        raise InputError(path, f"this 3dm is damaged, or unpacking it takes more than the limit of {limits}. {FIX}")
    said, _, figures = done.stdout.partition(b"\n")
    if problems := (answer := json.loads(said)).get("problems"):
        raise InputError(path, *problems)
    if not is_solid_sized(triangles := np.frombuffer(figures).reshape(-1, 3, 3)):
        raise InputError(path, f"no surface or mesh that could be a hull is visible in it. {FIX}")
    return triangles, tuple(answer["notes"])
