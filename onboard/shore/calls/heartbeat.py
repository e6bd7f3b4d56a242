"""Visits a URL while the collector is at work, so that somebody else's service notices when it is not."""

import base64
import logging
import threading
import urllib.error
import urllib.request
from collections.abc import Callable
from urllib.parse import unquote, urlsplit

from onboard.files.errors import InputError

log = logging.getLogger(__name__)

_EVERY_S, _RETRY_S, _LOOK_S, _ANSWER_WITHIN_S = 60.0, 15.0, 0.5, 10.0


class Heartbeat:
    def __init__(self, name: str, url: str) -> None:
        self._name = name
        try:
            parts = urlsplit(url.strip())
            if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
                raise ValueError
        except ValueError:
            raise InputError(name, "is not a web address. Write one that begins with https:// or http://.") from None
        self._url = parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
        self._login = parts.username and f"{unquote(parts.username)}:{unquote(parts.password or '')}"

    def run(self, is_at_work: Callable[[], bool], stopping: threading.Event) -> None:
        wait_s, logged = 0.0, None
        while not stopping.wait(wait_s):
            wait_s = _LOOK_S
            if is_at_work():
                if (failure := self._visit()) and failure != logged:
                    log.warning("The heartbeat of %s failed: %s. Trying again", self._name, failure)
                wait_s, logged = _RETRY_S if failure else _EVERY_S, failure

    def _visit(self) -> str | None:
        """Why it failed, in words that hold nothing of the URL."""
        try:
            request = urllib.request.Request(self._url, headers={"User-Agent": "Adriza"})
            if self._login:
                request.add_unredirected_header(
                    "Authorization", f"Basic {base64.b64encode(self._login.encode()).decode()}"
                )
            urllib.request.urlopen(request, timeout=_ANSWER_WITHIN_S).close()
        except urllib.error.HTTPError as error:
            return f"HTTP status {error.code}"
        except Exception as error:
            return type(getattr(error, "reason", error)).__name__
        return None
