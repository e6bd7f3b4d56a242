"""The ports, brokers and sensors, as a snapshot shows them: the daemon's, or the doctor's own if none runs."""

import asyncio
import contextlib
import queue
import socket
import time
from collections.abc import Iterator
from pathlib import Path

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.daemon.transports import transports_of
from onboard.doctor.finding import Finding, fault, note, well
from onboard.doctor.permissions import Account
from onboard.figures import figure
from onboard.installation.load import Installation
from onboard.installation.settings import Port
from onboard.json_types.status import LinkJson, StatusJson
from onboard.monitor.core import Monitor
from onboard.monitor.inputs.readings import Health
from onboard.monitor.views.snapshot import snapshot
from onboard.sensors import pins
from onboard.sensors.adapters import is_by_chance, lasting_name
from onboard.sensors.broker_address import BrokerAddress, fix_for
from onboard.sensors.port_address import fix_for_url, port_address
from onboard.sensors.reading import BROKER, Delivery
from onboard.telemetry.connection import Connection, Login, RefusedError
from onboard.words.translator import ENGLISH

_LEAST_S, _TICK_S, _ASK_EVERY_S, _CONNECT_S = 2.0, 0.1, 0.25, 5.0
_COST_OF_LACKING = {"roll": "there is no heel alarm", "latitude": "she is judged as in open water"}


def listen(installation: Installation, most_s: float) -> StatusJson:
    """As the daemon would, until all is heard. It writes no logbook and sounds nothing."""
    waiting: queue.SimpleQueue[Delivery] = queue.SimpleQueue()
    transports = transports_of(installation.settings, installation.sensors, waiting.put).all
    monitor = Monitor(installation, began_s := time.monotonic())
    instruments = monitor.instruments
    with contextlib.ExitStack() as stack:
        for transport in transports:
            transport.start()
            stack.callback(transport.stop)
        while transports and (spent_s := time.monotonic() - began_s) < most_s:
            with contextlib.suppress(queue.Empty):
                instruments.take(waiting.get(timeout=_TICK_S), time.monotonic())
            instruments.age(time.monotonic())
            all_heard = sum(link.readings > 0 for link in instruments.links.values()) == len(transports)
            all_healthy = all(each.health in (Health.OK, Health.ABSENT) for each in instruments.channels.values())
            if all_heard and all_healthy and spent_s > _LEAST_S:
                break
    monitor.step(time.monotonic())
    return snapshot(monitor, ENGLISH, time.monotonic())


async def ask(daemon: Daemon, most_s: float) -> StatusJson:
    """A daemon that has only just started is given time to hear her sensors. Raises NoDaemonError."""
    seen, began_s = await daemon.snapshot(), time.monotonic()
    while (spent_s := time.monotonic() - began_s) < most_s and _may_hear_more(seen, spent_s):
        await asyncio.sleep(_ASK_EVERY_S)
        with contextlib.suppress(NoDaemonError):  # it is silent for a moment while it takes up new files
            seen = await daemon.snapshot()
    return seen


def _may_hear_more(seen: StatusJson, spent_s: float) -> bool:
    health = {sensor["feeds"]: sensor["health"] for sensor in seen["sensors"]}
    lacks_unbound = bool(seen["links"]) and any(health[key] == Health.ABSENT for key in _COST_OF_LACKING)
    return Health.WAITING in health.values() or (lacks_unbound and spent_s < _LEAST_S)


def port(settings: Port, seen: StatusJson | None, account: Account) -> Iterator[Finding]:
    name, link = settings.port, _link(seen, settings.port)
    if is_by_chance(name):
        lasting = lasting_name(name) or "its name in /dev/serial/by-id"
        yield note(f"{name} may be another adapter after the next boot.", f"In the monitor file, use {lasting}.")
    scheme, host, _ = port_address(name)
    if scheme == "udp" and not (settings.sender or host.startswith("127.")):
        yield note(f"{name} takes readings from anybody on the network.", "Give the gateway's address as sender.")
    if url_fix := fix_for_url(name, settings.protocol, (link and link["trouble"]) or ""):
        fix = url_fix
    elif not (link and not link["trouble"]) and not Path(name).exists():
        present = ", ".join(map(str, sorted(Path("/dev/serial/by-id").glob("*")))) or "none"
        yield fault(f"{name} is not there.", f"Plug it in, or correct its name. Adapters plugged in now: {present}.")
        return
    elif shut_out := account.shut_out_of(Path(name)):
        yield shut_out
        return
    else:
        fix = "Stop any other program that has it, such as gpsd or ModemManager; or make its instrument send less."
    if seen:
        yield _traffic(name, link, fix, f"Check the wiring and power; then: adriza decode --summary {name}")


def broker(url: str, seen: StatusJson, has_topics: bool) -> Iterator[Finding]:
    name = str(BrokerAddress.parse(url))
    fix = "Start it (sudo systemctl enable --now mosquitto), or correct the address, user and password of [broker]."
    link = _link(seen, BROKER)
    if link and (known_fix := fix_for(link["trouble"] or "")):
        yield fault(f"{name}: {link['trouble']}.", known_fix)
    elif has_topics or (link and link["readings"]):
        yield _traffic(name, link, fix, "Check the topics with: adriza decode --summary MONITOR")
    else:
        yield well(f"No sensor has a topic, and {name} sends nothing that needs no binding.")


def sensors(installation: Installation, seen: StatusJson) -> Iterator[Finding]:
    if (wires := _link(seen, pins.LINK)) and wires["trouble"]:
        yield fault(f"The switches' pins cannot be read: {wires['trouble']}", "Stop any other program that has them.")
    switches = {sensor.feeds for sensor in installation.sensors if sensor.is_switch}
    by_feed = {sensor["feeds"]: sensor for sensor in seen["sensors"]}
    for key, sensor in by_feed.items():
        why = f" ({sensor['remark']})" if sensor["remark"] else ""
        match sensor["health"]:
            case Health.OK if key in switches:
                off, on = ("dry", "wet") if key.startswith("bilges.") else ("0 (shut)", "1 (open)")
                yield well(f"{key} reads {on if sensor['value'] else off}. Only working it by hand proves the switch.")
            case Health.OK:
                yield well(f"{key} reads {figure(sensor['value'], sensor['unit'])}.")
            case Health.IMPOSSIBLE:
                yield fault(f"{key} cannot be believed{why}.", "Check its wiring, and its unit, range and calibration.")
            case Health.STALE | Health.WAITING:
                fix = "Check its power and link; then compare its keys with: adriza decode --summary MONITOR"
                yield fault(f"{key} is not heard{why}.", fix)
    for key, cost in _COST_OF_LACKING.items():
        if by_feed[key]["health"] == Health.ABSENT:
            yield note(f"Nothing sends {key}, so {cost}.", "docs/instruments.md lists what can.")
    for key in (key for key, feed in installation.feeds.items() if feed.kind == "bilge" and key not in by_feed):
        yield note(f"{key} has no sensor, so no water is heard of there.", "docs/flooding.md tells how to fit one.")


def uplink(installation: Installation, may_log_in: bool) -> Iterator[Finding]:
    """Publishes nothing. Beside a daemon it only knocks, since a second login would throw the daemon off."""
    if not ((settings := installation.settings.telemetry) and settings.url):
        return
    vessel = installation.vessel.spec.id
    login = Login(settings, installation.path.parent, f"adriza-{vessel}.doctor", vessel)
    try:
        if may_log_in:
            connection = Connection(login, lambda message: None)
            connection.open(round(2 * _CONNECT_S), _CONNECT_S)
            connection.close()
        else:
            socket.create_connection((login.address.host, login.address.port), _CONNECT_S).close()
    except RefusedError as refusal:
        yield fault(f"{login.address} cannot be used.", str(refusal))
    except OSError as error:
        fix = "If she has coverage, check the router and the address. Records wait aboard meanwhile."
        yield note(f"{login.address} cannot be reached ({error.strerror or error}).", fix)
    else:
        yield well(f"{login.address} lets her in." if may_log_in else f"{login.address} can be reached.")


def _link(seen: StatusJson | None, name: str) -> LinkJson | None:
    return next((link for link in seen["links"] if link["name"] == name), None) if seen else None


def _traffic(name: str, link: LinkJson | None, if_down: str, if_silent: str) -> Finding:
    if link is None or link["trouble"]:
        return fault(f"{name}: {link['trouble'] if link else 'it does not open'}.", if_down)
    text = f"{name}: {link['readings']:,} readings, {link['garbled']:,} garbled."
    if link["garbled"] > link["readings"]:
        return fault(text, f"Its baud, framing or protocol may be wrong. {if_silent}")
    return well(text) if link["readings"] else note(text, if_silent)  # a plotter's port may only listen
