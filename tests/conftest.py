import gc
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from onboard.vessel.reader import read_vessel
from sim.broker import Broker
from sim.wire import Wire
from tests.support import known_hulls
from tests.support.common import CASES, EXAMPLE
from tests.support.live import Live

pytest_plugins = ["tests.support.shore_fixtures", "tests.support.skipping"]

MOSTLY_WAITING = "daemon", "logbook", "released", "shore", "sim", "telemetry", "ui", "web"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is loaded here stays to the end, so no time is spent in searching it for garbage."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def pytest_collection_modifyitems(items):
    """Files that mostly wait are spread among those that calculate, so that no core is idle.

    The last of them starts early, so that the run does not end with one worker still waiting.
    """
    files = dict.fromkeys(item.path for item in items)
    waiting = [path for path in files if path.parent.name in MOSTLY_WAITING]
    others = [path for path in files if path not in waiting]
    starts_at = {path: 0.7 * number / len(waiting) for number, path in enumerate(waiting)}
    starts_at |= {path: number / len(others) for number, path in enumerate(others)}
    items.sort(key=lambda item: starts_at[item.path])


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory, worker_id):
    own = tmp_path_factory.getbasetemp()
    whole_run = own if worker_id == "master" else own.parent
    (hulls := whole_run / "hulls").mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(known_hulls.FOLDER_VARIABLE, str(hulls))
        patch.setenv("XDG_CACHE_HOME", str(whole_run / "caches" / worker_id))
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        patch.setenv("GPIOZERO_PIN_FACTORY", "mock")
        yield


@pytest.fixture(scope="session")
def box():
    return read_vessel(CASES / "box/vessel.toml")


@pytest.fixture(scope="session")
def seiner():
    return read_vessel(CASES / "seiner/vessel.toml")


@pytest.fixture(scope="session")
def example():
    return read_vessel(EXAMPLE / "vessel.toml")


@pytest.fixture(scope="session")
def _seiner_with_cache(tmp_path_factory):
    folder = shutil.copytree(CASES / "seiner", tmp_path_factory.mktemp("boat") / "seiner")
    read_vessel(folder / "vessel.toml", folder / "data/cache")
    for tables in (folder / "data/cache").iterdir():
        os.utime(tables, (0, 0))  # so that every worker's copy looks the same to known_hulls
    return folder


@pytest.fixture
def boat(tmp_path, _seiner_with_cache):
    """A folder with the seiner's files, free to be changed."""
    return shutil.copytree(_seiner_with_cache, tmp_path / "seiner")


@pytest.fixture
def wire(tmp_path):
    wire = Wire(tmp_path / "port")
    wire.plug()
    yield wire
    wire.unplug()


@pytest.fixture
def broker():
    with tempfile.TemporaryDirectory() as folder:
        broker = Broker(Path(folder))
        broker.start()
        yield broker
        broker.stop()


@pytest.fixture
def live(boat, wire, broker):
    live = Live(boat, wire, broker)
    yield live
    live.close()
