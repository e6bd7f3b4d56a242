"""Servers on loopback that stand for instruments, and that can die and come back at the same address."""

import contextlib
import json
import socket
import socketserver
import struct
import threading

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

HOST, EVERY_S = "127.0.0.1", 0.1


class StandIn:
    """`converse` gets each client, and a function that waits a moment and says whether the server still lives."""

    def __init__(self, converse, scheme="tcp", tls=None):
        self._converse, self._scheme, self._tls, self._port = converse, scheme, tls, 0
        self.start()
        self.url = f"{scheme}://{HOST}:{self._port}"

    def start(self):
        def handle(client, *_):
            with contextlib.suppress(OSError, ConnectionClosed):
                self._converse(client, lambda: not dead.wait(EVERY_S))

        self._dead = dead = threading.Event()
        if self._scheme == "tcp":
            self._server, polling = _Server((HOST, self._port), handle), [0.01]
        else:
            self._server, polling = serve(handle, HOST, self._port, ssl=self._tls), []
        self._port = self._server.socket.getsockname()[1]
        threading.Thread(target=self._server.serve_forever, args=polling, daemon=True).start()

    def kill(self):
        if not self._dead.is_set():
            self._dead.set()
            self._server.shutdown()
            self._server.socket.close()


class _Server(socketserver.ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True


def _delta(path, value):
    return json.dumps({"context": "vessels.self", "updates": [{"values": [{"path": path, "value": value}]}]})


def signalk_on_tcp(client, lives):
    """Fuel at 62.5 %."""
    if b'"subscribe"' in client.recv(999):
        while lives():
            client.sendall(f"{_delta('tanks.fuel.0.currentLevel', 0.625)}\r\n".encode())


def signalk_on_websocket(client, lives):
    """Water at 40 %."""
    if "subscribe" in client.recv():
        while lives():
            client.send(_delta("tanks.freshWater.0.currentLevel", 0.4))


def gpsd(client, lives):
    client.sendall(b'{"class":"VERSION","release":"3.25"}\r\n')
    if client.recv(999).startswith(b"?WATCH="):
        while lives():
            client.sendall(b'{"class":"TPV","device":"/dev/ttyUSB0","mode":3,"lat":42.235,"lon":-8.78}\r\n')


def modbus_tcp(client, lives):
    """Each register holds 150, and each input is on."""
    while (request := client.recv(12, socket.MSG_WAITALL)) and lives():
        data = b"\x01" if request[7] < 3 else struct.pack(">H", 150)
        client.sendall(request[:4] + struct.pack(">H2sB", 3 + len(data), request[6:8], len(data)) + data)


def udp_url():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((HOST, 0))
        return f"udp://{HOST}:{probe.getsockname()[1]}"


def send(url, *datagrams, sender=HOST):
    with socket.socket(type=socket.SOCK_DGRAM) as gateway:
        gateway.bind((sender, 0))
        for datagram in datagrams:
            gateway.sendto(datagram, (HOST, int(url.rpartition(":")[2])))
