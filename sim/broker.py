"""A Mosquitto of our own, on a free loopback port."""

import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

HOST = "127.0.0.1"


def mosquitto_path() -> str | None:
    return shutil.which("mosquitto", path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")


class Broker:
    def __init__(self, folder: Path) -> None:
        with socket.create_server((HOST, 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self.url = f"mqtt://{HOST}:{self.port}"
        self._config = folder / "mosquitto.conf"
        self._config.write_text(
            f"listener {self.port} {HOST}\nallow_anonymous true\nset_tcp_nodelay true\nlog_dest none\n"
        )
        self._running: tuple[subprocess.Popen[bytes], Client] | None = None

    def start(self) -> None:
        process = subprocess.Popen([mosquitto_path() or "mosquitto", "-c", self._config], stdin=subprocess.DEVNULL)
        client = Client(CallbackAPIVersion.VERSION2)
        self._running = process, client
        deadline_s = time.monotonic() + 10
        while not client.is_connected():
            if process.poll() is not None or time.monotonic() > deadline_s:
                self.stop()
                raise OSError("Mosquitto did not start")
            try:
                client.connect(HOST, self.port)
                client.loop(1.0)
            except ConnectionError:
                time.sleep(0.02)
        client.loop_start()

    def publish(self, topic: str, payload: str | bytes, retain: bool = False) -> None:
        if self._running:
            self._running[1].publish(topic, payload, retain=retain)

    def stop(self) -> None:
        if self._running:
            (process, client), self._running = self._running, None
            client.disconnect()
            client.loop_stop()
            process.terminate()
            process.wait()
