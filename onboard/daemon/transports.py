"""Makes the ports, the broker's client and the reader of the pins that a monitor file asks for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from onboard.installation.links import broker_messages, port_options
from onboard.installation.settings import BoatBroker, MonitorFile, Port, Sensor
from onboard.sensors import topics
from onboard.sensors.adapters import Adapters
from onboard.sensors.broker_address import BrokerAddress
from onboard.sensors.pins import PinReader
from onboard.sensors.protocols import PROTOCOLS
from onboard.sensors.reading import Delivery, Transport
from onboard.sensors.serial_port import SerialPort

_POLLS_A_TIMEOUT, _POLL_S = 4, (0.5, 5.0)


@dataclass(frozen=True)
class Transports:
    ports: dict[str, SerialPort]
    others: list[Transport]

    @property
    def all(self) -> list[Transport]:
        return [*self.ports.values(), *self.others]


def transports_of(
    settings: MonitorFile,
    sensors: Sequence[Sensor],
    deliver: Callable[[Delivery], None],
    is_hurried: Callable[[], bool] = lambda: False,
) -> Transports:
    adapters, pins = Adapters(), [sensor.pin for sensor in sensors if sensor.pin is not None]
    others = [_subscriber(settings.broker, sensors, deliver)] if settings.broker else []
    if pins:
        others.append(PinReader(pins, deliver))
    return Transports(
        {port.port: _port(port, sensors, deliver, adapters, is_hurried) for port in settings.serial}, others
    )


def _port(
    port: Port,
    sensors: Sequence[Sensor],
    deliver: Callable[[Delivery], None],
    adapters: Adapters,
    is_hurried: Callable[[], bool],
) -> SerialPort:
    options = port_options(port, sensors)
    baud = port.baud or PROTOCOLS[port.protocol].baud
    return SerialPort(
        port.port,
        baud,
        port.framing,
        port.protocol,
        deliver,
        options=options,
        adapters=adapters,
        sender=port.sender,
        is_hurried=is_hurried,
    )


def _subscriber(broker: BoatBroker, sensors: Sequence[Sensor], deliver: Callable[[Delivery], None]) -> Transport:
    from onboard.sensors.mqtt import Subscriber  # paho takes memory that a boat with no broker can spare

    requests = []
    for sensor in sensors:
        if sensor.topic:
            poll_s = min(max(sensor.timeout_s / _POLLS_A_TIMEOUT, _POLL_S[0]), _POLL_S[1])
            requests += topics.requests(sensor.topic, poll_s)
    address = replace(BrokerAddress.parse(broker.url), ca_file=broker.ca_file, check_name=broker.check_name)
    return Subscriber(address, broker_messages(broker, sensors), requests, deliver)
