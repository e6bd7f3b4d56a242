"""How each port and the broker of a monitor file are decoded. The daemon and a replay both go by this."""

from collections.abc import Sequence

from onboard.installation.settings import BoatBroker, Port, Sensor
from onboard.sensors import topics
from onboard.sensors.messages import Messages
from onboard.sensors.payload import source_of
from onboard.sensors.protocols import Options


def port_options(port: Port, sensors: Sequence[Sensor]) -> Options:
    registers = tuple(sensor.modbus for sensor in sensors if sensor.modbus and sensor.port in (None, port.port))
    return Options(port.mxpgn_order, port.roll_axis, registers, port.reply_within_s, _paths(sensors), port.signalk_self)


def broker_messages(broker: BoatBroker | None, sensors: Sequence[Sensor]) -> Messages:
    keys_by_topic: dict[str, list[str | None]] = {}
    for sensor in sensors:
        if sensor.topic:
            keys_by_topic.setdefault(sensor.topic, []).extend([sensor.key] if sensor.is_bare else [])
    switches = {source_of(sensor.topic, sensor.key) for sensor in sensors if sensor.topic and sensor.is_switch}
    return Messages(
        keys_by_topic, broker.signalk_self if broker else None, topics.unbound(keys_by_topic), switches, _paths(sensors)
    )


def _paths(sensors: Sequence[Sensor]) -> frozenset[str]:
    return frozenset(sensor.path for sensor in sensors if sensor.path)
