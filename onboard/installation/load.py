"""A monitor file and all that it refers to, read and checked against each other."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from onboard.files.documents import read_toml, suggestion
from onboard.files.errors import InputError
from onboard.files.sources import Files, noting_files
from onboard.grounds.chart import Chart, read_chart
from onboard.installation.feeds import Feed, feeds_of
from onboard.installation.settings import MonitorFile, Sensor
from onboard.sensors.protocols import NAMES, PATHS, PROTOCOLS, REGISTERS, WEIGHT
from onboard.sensors.units import UNIT_OF_QUANTITY, UNITS
from onboard.vessel.condition import Condition, read_condition
from onboard.vessel.model import Vessel
from onboard.vessel.tank_tilt import is_within

_POSITION, _COORDINATES = "position", ("latitude", "longitude")
_ROUND_BOXES = (1, 2, 3, 5, 10, 20, 30, 50, 75, 100, 150, 200, 300, 500)


@dataclass(frozen=True, eq=False)
class Installation:
    path: Path  # of the monitor file
    files: Files  # all that was read. The monitor file may hold passwords
    settings: MonitorFile
    data_dir: Path
    vessel: Vessel
    first_condition: Condition
    chart: Chart
    feeds: Mapping[str, Feed]
    sensors: tuple[Sensor, ...]  # one a feed

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"feeds": None}  # they hold functions, which do not pickle

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, feeds=feeds_of(state["vessel"]))

    def haul_boxes(self, box_t: float) -> list[int]:
        """The hauls that one key enters: the file's, or round numbers up to about a twentieth of her weight."""
        most = self.vessel.lightship.mass_t / 20 / box_t
        return self.settings.catch.haul_boxes or [count for count in _ROUND_BOXES if count <= max(most, 10)][-9:]


def read_installation(path: Path, kept: Files | None = None, cache_dir: Path | None = None) -> Installation:
    """Her hull's tables are kept in the data folder, unless another is given."""
    with noting_files(kept) as files:
        return _read(path, files, cache_dir)


def _read(path: Path, files: Files, cache_dir: Path | None) -> Installation:
    from onboard.vessel.reader import read_vessel  # the daemon has her files read in another process

    settings, folder = read_toml(path, MonitorFile), path.parent
    if (broker := settings.broker) and broker.ca_file:
        broker = broker.model_copy(update={"ca_file": str((folder / broker.ca_file).absolute())})
        settings = settings.model_copy(update={"broker": broker})
    data_dir = folder / settings.data_dir
    vessel = read_vessel(folder / settings.vessel, cache_dir or data_dir / "cache")
    feeds = feeds_of(vessel)
    if problems := list(_problems(settings, feeds)):
        raise InputError(path, *problems)
    return Installation(
        path=path.absolute(),
        files=files,
        settings=settings,
        data_dir=data_dir,
        vessel=vessel,
        first_condition=read_condition(folder / settings.condition, vessel),
        chart=read_chart(folder / settings.grounds if settings.grounds else None),
        feeds=feeds,
        sensors=tuple(single for sensor in settings.sensors for single in _one_a_feed(sensor)),
    )


def _one_a_feed(sensor: Sensor) -> list[Sensor]:
    if sensor.feeds != _POSITION:
        return [sensor]
    if sensor.topic and not sensor.is_bare:
        return [sensor.model_copy(update={"feeds": key}) for key in _COORDINATES]
    prefix = f"{sensor.key}." if sensor.key else ""
    return [
        sensor.model_copy(update={"feeds": key, "key": sensor.topic and prefix + key, "unit": sensor.unit or "deg"})
        for key in _COORDINATES
    ]


def _problems(settings: MonitorFile, feeds: Mapping[str, Feed]) -> Iterator[str]:
    protocols = {port.port: port.protocol for port in settings.serial}
    if len(protocols) < len(settings.serial):
        yield "serial: one port is listed twice. Remove one."
    if len({pin for _, pin in settings.pins}) < len(settings.pins):
        yield "pin: two things have the same pin. Give each its own."
    known = [_POSITION, *(key for key, feed in feeds.items() if feed.accepts and key not in _COORDINATES)]
    fed, sources = set(), set()
    for number, sensor in enumerate(settings.sensors, 1):
        place = f"sensors[{number}]"
        if sensor.feeds not in known:
            yield f"{place}.feeds: this boat has no {sensor.feeds!r}. {suggestion(sensor.feeds, known)}"
            continue
        feed = feeds[_one_a_feed(sensor)[0].feeds]
        within = sensor.key or sensor.path or sensor.transducer or (sensor.modbus and sensor.modbus.source)
        source = (sensor.pin, sensor.topic, sensor.port, sensor.talker, within, feed.quantity)
        if sensor.feeds in fed or source in sources:
            yield f"{place}: an earlier sensor has the same feeds or the same source. Give each its own."
        if feed.tallies in {other.feeds for other in settings.sensors}:
            yield f"{place}: {feed.tallies} is weighed whole, so its boxes would count twice. Remove one sensor."
        fed.add(sensor.feeds)
        sources.add(source)
        if sensor.unit and UNITS[sensor.unit].measures not in feed.accepts:
            suitable = [name for name, unit in UNITS.items() if unit.measures in feed.accepts]
            yield f"{place}.unit: {sensor.feeds} cannot be in {sensor.unit}. Use one of: {', '.join(suitable)}."
        if problem := _unreachable(sensor, feed, protocols, settings.broker is not None):
            yield f"{place}: {problem}"
        yield from (f"{place}.{problem}" for problem in _unsuited(sensor, feed))


def _unsuited(sensor: Sensor, feed: Feed) -> Iterator[str]:
    if sensor.position_m and not feed.space:
        yield "position_m: only a tank's level is corrected for heel and trim. Remove it."
    elif sensor.position_m and feed.space and not is_within(feed.space, sensor.position_m):
        yield "position_m: this is outside the tank. Give [x, y] from the aft perpendicular and the centreline."
    if sensor.unit is None and feed.is_switch:
        yield 'unit: it is missing. Add unit = "switch".'
    if sensor.wet_m and feed.kind != "bilge":
        yield "wet_m: only a bilge can be wet. Remove it."
    elif sensor.wet_m and sensor.wet_m > (feed.full or 0.0):
        yield f"wet_m: the space is only {feed.full:g} m deep. Give metres above its bottom."
    if feed.is_bearing and sensor.smooth_s:
        yield "smooth_s: bearings either side of north would average to south. Remove it."
    if not (stated := sensor.stated_quantities):
        return
    units = [UNIT_OF_QUANTITY[quantity] for quantity in stated if quantity in UNIT_OF_QUANTITY]
    if not sensor.is_bare:
        given = {quantity.removeprefix("apparent_") for quantity in stated}
        is_wanted = bool(given & {feed.quantity, feed.stand_in})
        if not (is_wanted if feed.quantity else any(UNITS[unit].measures in feed.accepts for unit in units)):
            yield f"{'path' if sensor.path else 'topic'}: it carries {stated[0]}, not {sensor.feeds}. Correct it."
    elif stated[0].startswith("tank_") and units and sensor.scale == 1 and not sensor.calibration:
        sent = "ratio" if str(sensor.topic).endswith("/currentLevel") else units[0]
        if sensor.unit != sent:
            yield f"unit: this topic is in {sent}, not {sensor.unit}. Remove unit."


def _unreachable(sensor: Sensor, feed: Feed, protocols: Mapping[str, str], has_broker: bool) -> str | None:
    if sensor.pin is not None:
        return None
    if sensor.topic:
        return None if has_broker else "it has a topic, but there is no broker. Add [broker] with its url."
    if (sensor.transducer or sensor.modbus) and sensor.feeds == _POSITION:
        return "a position does not come as XDR or Modbus. Remove xdr, name or modbus."
    if not (sensor.transducer or sensor.modbus or sensor.port or sensor.path or feed.quantity):
        return "nothing says where it comes from. Give xdr, name, topic, path, modbus, pin, or the port of a scale."
    need = REGISTERS if sensor.modbus else NAMES if sensor.transducer else feed.quantity or WEIGHT
    need = PATHS if sensor.path else need
    suitable = [name for name, protocol in PROTOCOLS.items() if need in protocol.carries]
    if feed.quantity and has_broker and not (sensor.transducer or sensor.modbus or sensor.port or sensor.path):
        return None  # it may come from Signal K
    ports = [port for port, spoken in protocols.items() if spoken in suitable and sensor.port in (None, port)]
    if not ports and sensor.path:
        return 'a path needs a topic, or a [[serial]] port with protocol = "signalk". Add its topic, or such a port.'
    if not ports:
        names = " or ".join(f'"{name}"' for name in suitable)
        return f"it needs a [[serial]] port with protocol = {names}. Add one, or correct its port."
    if need == REGISTERS and len(ports) > 1:
        return "there are several Modbus lines. Add its port."
    if sensor.modbus and protocols[ports[0]] == "modbus" and not 1 <= sensor.modbus.unit_id <= 247:
        return "on a Modbus RTU line, unit_id is from 1 to 247. Correct it."
    if need == WEIGHT and (sensor.talker or sensor.unit not in (None, "kg")):
        return "a scale states its own unit, and has no talker. Remove those keys."
    return None
