"""Instruments for the tests, on real pseudo-terminals, sockets and brokers."""

import contextlib
import socket
import threading

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from sim.broker import HOST
from tests.support.common import eventually
from tests.support.examples import with_crc


@contextlib.contextmanager
def repeating(act, every_s=0.05):
    closing = threading.Event()

    def run():
        while not closing.wait(every_s):
            with contextlib.suppress(OSError):  # a test may pull the plug in mid-line
                act()

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield
    finally:
        closing.set()
        thread.join()


def answer_modbus(wire, words_by_unit):
    """One register of each unit that is alive."""
    request = wire.read()[-8:]
    if request and request == bytes.fromhex(with_crc(request[:6].hex())) and request[0] in words_by_unit:
        wire.write(bytes.fromhex(with_crc(f"{request[:2].hex()}02{words_by_unit[request[0]]:04x}")))


class Multiplexer:
    def __init__(self):
        self._server, self._client = socket.create_server((HOST, 0)), None
        self._server.setblocking(False)
        self.url, self.heard, self.connections = f"tcp://{HOST}:{self._server.getsockname()[1]}", b"", 0

    def write(self, data):
        with contextlib.suppress(BlockingIOError):
            self._client, self.connections = self._server.accept()[0], self.connections + 1
        if client := self._client:
            client.sendall(data)
            with contextlib.suppress(BlockingIOError):
                self.heard += client.recv(4096, socket.MSG_DONTWAIT)

    def hang_up(self):
        client, self._client = self._client, None
        if client:
            client.close()

    def close(self):
        self.hang_up()
        self._server.close()


class Gx:
    """A Victron GX with still tanks: silent unless it is asked. It also notes whatever else is asked of the boat."""

    def __init__(self, broker, values):
        self.values, self.asked, subscribed = values, [], []
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        client.on_connect = lambda *_: client.subscribe([("R/#", 0), ("W/#", 0)])
        client.on_subscribe, client.on_message = lambda *_: subscribed.append(True), self._answer
        client.connect(HOST, broker.port)
        client.loop_start()
        eventually(lambda: subscribed)

    def _answer(self, client, _data, message):
        self.asked.append((message.topic, message.payload))
        if (topic := f"N{message.topic[1:]}") in self.values:
            client.publish(topic, self.values[topic])

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()
