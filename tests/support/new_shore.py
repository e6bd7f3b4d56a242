"""A shore made by its own commands, with the real daemon of a boat that was added to it."""

import asyncio
import contextlib
import shutil
import subprocess
import tempfile
from pathlib import Path

from onboard.shore.opening import opened
from sim.broker import HOST, mosquitto_path
from tests.support.common import adriza, eventually
from tests.support.forked import Forked
from tests.support.patient import PatientDaemon
from tests.support.shore_servers import free_port, is_listening


@contextlib.contextmanager
def new_shore(boat, notify):
    """It rewrites her monitor file. Nothing that the commands wrote is changed."""
    with contextlib.ExitStack() as stack:
        (top := Path(stack.enter_context(tempfile.TemporaryDirectory()))).chmod(0o755)  # for Mosquitto's own user
        folder, port = top / "the shore", free_port()
        assert adriza("shore", "init", folder, "--host", HOST, "--port", port).returncode == 0
        lines = adriza("shore", "add-boat", folder, "seiner-19").stdout
        shutil.copytree(folder / "boats/seiner-19", boat, dirs_exist_ok=True)
        (boat / "monitor.toml").write_text(f'vessel = "vessel.toml"\ncondition = "departure.toml"\n{lines}')
        broker = stack.enter_context(subprocess.Popen([mosquitto_path(), "-c", folder / "mosquitto.conf"]))
        stack.callback(broker.kill)
        eventually(lambda: broker.poll() is not None or is_listening(port))
        assert broker.poll() is None, "Mosquitto did not start"
        login = "--password-file", folder / "shore.1.password", "--ca-file", folder / "ca.crt"
        collect = "shore", "collect", "--broker", f"mqtts://shore.1@{HOST}:{port}", *login, "--db", top / "fleet.sqlite"
        collector = stack.enter_context(Forked(*collect, "--notify", notify, stderr=subprocess.PIPE))
        assert "Collecting" in collector.stderr.readline()
        stack.enter_context(Forked("run", boat / "monitor.toml", stderr=subprocess.DEVNULL))
        yield top / "fleet.sqlite"


def load_deck(boat, mass_t):
    command = {"do": "set", "feed": "loads.deck", "amount": mass_t, "sure": True}
    assert asyncio.run(PatientDaemon(boat / "data").command(command))["refused"] is None


def until_heard(where):
    with opened(str(where)) as db:
        eventually(lambda: db.query("SELECT 1 FROM boats WHERE state = 'safe'"))
