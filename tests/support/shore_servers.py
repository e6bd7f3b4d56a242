"""The shore's servers, on loopback: Mosquitto with the shipped files, PostgreSQL, and a link that can be cut."""

import contextlib
import json
import math
import os
import select
import shutil
import socket
import subprocess
import tempfile
import threading
import time
import uuid
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from sim.broker import HOST, mosquitto_path
from tests.support.common import TESTS, eventually

SHIPPED = TESTS.parent / "config/shore"
USERS = ("seiner-19", "other", "shore.1", "shore.2")


def password(user):
    return f"s3cret-of-{user}"


def free_port():
    with socket.create_server((HOST, 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with contextlib.suppress(OSError), socket.create_connection((HOST, port)):
        return True
    return False


def make_secrets(folder, key=("ec", "-pkeyopt", "ec_paramgen_curve:prime256v1")):
    """Two authorities, the broker's certificate, a boat's, and the passwords."""

    def certify(name, *more):
        files = "-keyout", f"{name}.key", "-out", f"{name}.crt", "-subj", f"/CN={name}"
        command = ["openssl", "req", "-x509", "-nodes", "-newkey", *key, *files, *more]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    signed = "-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"
    for authority in ("ca", "stranger"):
        certify(authority, "-addext", "keyUsage=keyCertSign")
    certify("server", *signed, "-addext", f"subjectAltName=IP:{HOST}")
    certify("seiner-19", *signed)
    (folder / "passwords").write_text("".join(f"{user}:{password(user)}\n" for user in USERS))
    subprocess.run(["mosquitto_passwd", "-U", folder / "passwords"], check=True, capture_output=True)
    return folder


class ShoreBroker:
    """The shipped configuration, but for its paths, its address and the user that it runs as."""

    def __init__(self, folder, secrets, changes=()):
        self.folder = shutil.copytree(secrets, folder / "broker")
        self.port, self.ca_file, self.process = free_port(), str(self.folder / "ca.crt"), None
        shutil.copy(SHIPPED / "acl", self.folder)
        text = (SHIPPED / "mosquitto.conf").read_text()
        for old, new in [
            *changes,
            ("listener 8883", f"listener {self.port} {HOST}"),
            ("/etc/mosquitto/adriza", str(self.folder)),
            ("/var/lib/mosquitto", str(self.folder)),
            ("log_dest syslog", "log_dest none\nuser root"),
        ]:
            assert old in text
            text = text.replace(old, new)
        (self.folder / "mosquitto.conf").write_text(text)

    def url(self, user, port=None):
        return f"mqtts://{user}:{password(user)}@{HOST}:{port or self.port}"

    def start(self):
        self.process = subprocess.Popen(
            [mosquitto_path(), "-c", self.folder / "mosquitto.conf"], stderr=subprocess.DEVNULL
        )
        eventually(lambda: self.process.poll() is not None or is_listening(self.port))
        assert self.process.poll() is None, "Mosquitto did not start"

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def kill(self):
        self.process.kill()
        self.process.wait()


class Relay:
    """Stands for the radio link. It counts what passes as if each 1,400 bytes were a packet with its own ACK."""

    def __init__(self, to_port):
        self.is_up, self.is_deaf, self.wire_bytes, self.connections, self.connected_s = True, False, 0, 0, None
        self._to_port, self._listener, self._closing = to_port, socket.create_server((HOST, 0)), False
        self.port, self._peers = self._listener.getsockname()[1], {}
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def cut(self):
        self.is_up = False
        eventually(lambda: not self._peers)

    def close(self):
        self._closing = True
        self._thread.join()
        for end in [self._listener, *self._peers]:
            end.close()

    def _run(self):
        while not self._closing:
            for end in select.select([self._listener, *self._peers], [], [], 0.02)[0]:
                self._accept() if end is self._listener else self._pass_on(end)
            for end in [] if self.is_up else list(self._peers):
                self._hang_up(end)

    def _accept(self):
        near = self._listener.accept()[0]
        try:
            far = socket.create_connection((HOST, self._to_port)) if self.is_up else None
        except OSError:
            far = None
        if far is None:
            return near.close()
        for end in (near, far):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._peers |= {near: far, far: near}
        self.connections, self.connected_s = self.connections + 1, time.monotonic()
        self.wire_bytes += 7 * 60  # to open and to close
        return None

    def _pass_on(self, end):
        with contextlib.suppress(OSError):
            if chunk := end.recv(65536):
                self.wire_bytes += len(chunk) + 2 * 52 * math.ceil(len(chunk) / 1400)
                return None if self.is_deaf else self._peers[end].sendall(chunk)
        return self._hang_up(end)

    def _hang_up(self, end):
        if peer := self._peers.pop(end, None):
            for each in (self._peers.pop(peer), peer):
                each.close()


class Hook:
    """Stands for whoever is called. A path in `failing` is answered with an error, and one in `stalled` waits."""

    def __init__(self):
        self.calls, self.visits, self.failing, self.stalled, self.tries = [], [], set(), set(), Counter()
        hook = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                call, path = json.loads(self.rfile.read(int(self.headers["Content-Length"]))), self.path.split("?")[0]
                hook.tries[path] += 1
                while path in hook.stalled:
                    time.sleep(0.02)
                if not (fails := path in hook.failing):
                    hook.calls.append(call | {"path": path, "at_s": time.monotonic()})
                with contextlib.suppress(OSError):
                    self.send_error(500, path) if fails else self._agree()

            def do_GET(self):
                hook.visits.append((self.path, self.headers["Authorization"]))
                self._agree()

            def _agree(self):
                self.send_response(200)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer((HOST, 0), Handler)
        self.address = f"{HOST}:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.05], daemon=True).start()

    def url(self, path="/owner"):
        return f"json://{self.address}{path}"

    def titles(self, path="/owner"):
        return [call["title"] for call in self.calls if call["path"] == path]

    def close(self):
        self.stalled.clear()
        self._server.shutdown()
        self._server.server_close()


def postgres_folder():
    on_the_path = [Path(found).parent for found in [shutil.which("initdb")] if found]
    return max(Path("/usr/lib/postgresql").glob("*/bin"), default=next(iter(on_the_path), None))


class Postgres:
    """A cluster of its own. PostgreSQL refuses to run as root."""

    def __init__(self, *settings):
        self._folder, self.port, self._settings = Path(tempfile.mkdtemp(prefix="adriza-pg-")), free_port(), settings
        self._as = {"user": "nobody", "cwd": self._folder} if os.getuid() == 0 else {}
        (self._folder / "password").write_text(password("postgres"))
        if self._as:
            for path in (self._folder, self._folder / "password"):
                shutil.chown(path, "nobody")
        options = "-N", "-E", "UTF8", "--no-locale", "-U", "adriza", "-A", "password", "--pwfile"
        command = [postgres_folder() / "initdb", *options, self._folder / "password", self._folder / "data"]
        subprocess.run(command, check=True, capture_output=True, **self._as)
        self.start()

    def _control(self, *arguments):
        command = [postgres_folder() / "pg_ctl", "-D", self._folder / "data", "-l", self._folder / "log", *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **self._as)

    def start(self):
        settings = f"listen_addresses={HOST}", f"port={self.port}", "unix_socket_directories=", *self._settings
        self._control("start", "-o", " ".join(f"-c {each}" for each in settings))

    def crash(self):
        self._control("stop", "-m", "immediate")

    def url(self, name):
        return f"postgresql://adriza:{password('postgres')}@{HOST}:{self.port}/{name}"

    def new_database(self, options=""):
        import psycopg

        with psycopg.connect(self.url("postgres"), autocommit=True) as db:
            db.execute(f"CREATE DATABASE {(name := f'shore_{uuid.uuid4().hex}')} {options}")
        return self.url(name)

    def close(self):
        self.crash()
        shutil.rmtree(self._folder)
