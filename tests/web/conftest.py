import shutil

import pytest

from sim.broker import Broker
from sim.wire import Wire
from tests.support.live import Live
from tests.web.rig import Served


@pytest.fixture(scope="module")
def aboard(tmp_path_factory, _seiner_with_cache):
    """One daemon for a whole file. Each test leaves her green, with no catch."""
    folder = tmp_path_factory.mktemp("aboard")
    wire, broker = Wire(folder / "port"), Broker(folder)
    wire.plug()
    broker.start()
    live = Live(shutil.copytree(_seiner_with_cache, folder / "seiner"), wire, broker)
    try:
        live.start()
        live.until_state("safe")
        yield live
    finally:
        live.close()
        broker.stop()
        wire.unplug()


@pytest.fixture(scope="module")
def served(aboard):
    with Served(aboard.monitor) as served:
        yield served
