"""The real `adriza web` on loopback, and a phone that speaks plain HTTP to it."""

import asyncio
import http.client
import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from onboard.daemon.page_client import Page
from tests.support.common import ADRIZA, eventually


class Served:
    def __init__(self, monitor, *options):
        self.monitor, self.data_dir, self.log = monitor, monitor.parent / "data", monitor.parent / "web.log"
        self._options, self.port = options, 0
        self.start()

    def start(self):
        """On the same port as before."""
        arguments = ["web", self.monitor, "--listen", f"127.0.0.1:{self.port}", *self._options]
        with self.log.open("wb") as log:
            # Afresh, since its memory is measured.
            self.process = subprocess.Popen([*ADRIZA, *arguments], stderr=log, start_new_session=True)

        def announced():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"is at (\S+:(\d+))", self.log.read_text())

        found = eventually(announced)
        self.url, self.port = found[1], int(found[2])

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def wheelhouse(self, do, **fields):
        return asyncio.run(Page(self.data_dir).ask({"do": do, **fields}))

    def code(self):
        return self.wheelhouse("offer")["offer"]["code"]

    def paired(self, name, **options):
        phone = Phone(self.port, **options)
        phone.token = phone.pair(self.code(), name).json["token"]
        return phone

    @property
    def peak_mb(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024 / 1e6


@dataclass
class Answer:
    status: int
    headers: Any
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Phone:
    def __init__(self, port, address="127.0.0.1", tls=None):
        self.port, self.token, self._address, self._tls = port, None, address, tls

    def connect(self):
        kind, more = (
            (http.client.HTTPSConnection, {"context": self._tls}) if self._tls else (http.client.HTTPConnection, {})
        )
        return kind("127.0.0.1", self.port, timeout=60, source_address=(self._address, 0), **more)

    def ask(self, method, path, body=None, headers=(), on=None):
        line = on or self.connect()
        own = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {self.token}"} if self.token else {})
        try:
            line.request(method, path, json.dumps(body) if isinstance(body, dict) else body, own | dict(headers))
            response = line.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            if not on:
                line.close()

    def pair(self, code, name="Deck"):
        return self.ask("POST", "/api/pair", {"code": code, "name": name})

    def sees(self, holds=lambda snapshot: True, language="en"):
        def matching():
            answer = self.ask("GET", f"/api/snapshot?language={language}")
            return answer.status == 200 and holds(answer.json) and answer.json

        return eventually(matching)

    def send(self, do, ticket=None, **fields):
        asked = {"ticket": ticket or self.sees()["ticket"], "command": {"do": do, **fields}}
        return self.ask("POST", "/api/command", asked)
