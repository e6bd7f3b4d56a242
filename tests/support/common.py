"""What several test files share."""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from onboard.criteria.assessment import assess
from onboard.grounds.ground import Ground
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from onboard.vessel.weight import Weight
from tests.support.forked import Forked

TESTS = Path(__file__).parent.parent
CASES, EXAMPLE = TESTS / "cases", TESTS.parent / "config/example"
ADRIZA = [sys.executable, "-m", "onboard"]
OUTSIDE_DATA = TESTS.parent.parent / "shared/data"
outside_data_used = []  # by the test that is running


def shared(name):
    """Other people's hulls and recordings lie beside the project, and are never part of it."""
    if not OUTSIDE_DATA.exists():
        pytest.skip("../shared/data is not beside this checkout")
    outside_data_used.append(name)
    path = OUTSIDE_DATA / name
    assert path.exists(), f"../shared/data has no {name}"
    return path


def rows(path):
    return list(csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#")))


def adriza(*arguments):
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        with Forked(*arguments, stdout=out, stderr=errors) as process:
            status = process.wait(300)
        out.seek(0)
        errors.seek(0)
        return subprocess.CompletedProcess(arguments, status, out.read(), errors.read())


def adriza_afresh(*arguments):
    """In a new interpreter, which loads only what that command asks for, and has a hash seed of its own."""
    command, how = [*ADRIZA, *map(str, arguments)], {"stdin": subprocess.DEVNULL, "start_new_session": True}
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **how)


def assess_json(*arguments):
    done = adriza("assess", *arguments, "--json")
    assert (done.returncode, done.stderr) == (0, "")
    return [json.loads(line, parse_constant=pytest.fail) for line in done.stdout.splitlines()]


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def append(path, text):
    path.write_text(f"{path.read_text()}\n{text}\n")


def box_with(folder, extra="", replacing=()):
    """The box, with more in its file."""
    shutil.copytree(CASES / "box", folder, dirs_exist_ok=True)
    path = folder / "vessel.toml"
    path.write_text(path.read_text() + extra)
    for old, new in replacing:
        edit(path, old, new)
    return read_vessel(path)


def bare_hull(folder, hull, lpp_m, beam_m, depth_m, mass_t, lcg_m, vcg_m):
    path = folder / "bare.toml"
    path.write_text(f"""
        id = "bare"
        name = "Bare hull"
        lpp_m = {lpp_m}
        beam_m = {beam_m}
        depth_m = {depth_m}
        service_speed_kn = 9
        hull = {{ {"offsets" if hull.suffix == ".csv" else "mesh"} = "{hull}" }}
        lightship = {{ mass_t = {mass_t}, lcg_m = {lcg_m}, vcg_m = {vcg_m} }}
    """)
    return read_vessel(path)


def carrying(*weights, **loading):
    """Each weight is (tonnes, x, y, z)."""
    return Loading(weights=tuple(Weight(mass_t=t, lcg_m=x, tcg_m=y, vcg_m=z) for t, x, y, z in weights), **loading)


def judged(vessel, loading=None, cmo=1.0, wind_m_s=0.0):
    return assess(vessel, loading or Loading(), Ground(None, cmo), wind_m_s)


def eventually(find, within_s=120.0, every_s=None):
    """Waits on a real process. The limit is only there to end a failed test.

    A long wait asks less often, since the asking takes the processor from what is waited for.
    """
    began_s = time.monotonic()
    while not (found := find()):
        waited_s = time.monotonic() - began_s
        assert waited_s < within_s, "it never happened"
        time.sleep(min(0.02 + waited_s / 10, 0.2) if every_s is None else every_s)
    return found
