"""Who is called, through Apprise. A URL may hold a secret, so no part of one is ever shown, logged or stored."""

import hashlib
import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from onboard.files.errors import InputError
from onboard.files.text import read_text
from onboard.shore.calls.heartbeat import Heartbeat
from onboard.shore.calls.queue import FLEET
from onboard.shore.calls.text import Message
from onboard.words.translator import LANGUAGES, Language

if TYPE_CHECKING:
    from apprise import NotifyBase

_ANSWER_WITHIN_S = 15.0  # with Apprise's 4 s, a slow service would get each call again and again
_TALKATIVE = ("apprise", "urllib3", "requests_oauthlib", "oauthlib")  # they log hosts, paths and answers
_SETTINGS = "After the URL, write only language=gl, es or en, and boats=ID,ID. In a URL, write a space as %20."


@dataclass(frozen=True)
class Recipient:
    name: str  # where it was given
    url: str = field(repr=False)
    language: Language
    vessels: frozenset[str] = frozenset([FLEET])

    def id_in(self, shore: str) -> str:
        """Slow and salted, so that a copy of the database does not give away a weak password."""
        return hashlib.pbkdf2_hmac("sha256", self.url.encode(errors="replace"), shore.encode(), 20_000).hex()[:24]

    def send(self, message: Message) -> str | None:
        """Why it failed, if it did. That may take long."""
        from apprise import Apprise

        try:
            sender = Apprise(service := _service(self.url), asset=service.asset)
            with sender.notify(message.body, message.title, message.tone, body_format="text") as result:
                return None if result else _reason(" ".join(entry.message for entry in result.logs()))
        except Exception as error:  # whose text may quote the URL
            return type(error).__name__


@dataclass(frozen=True)
class CallList:
    recipients: Sequence[Recipient] = ()
    heartbeats: Sequence[Heartbeat] = ()


def read_call_list(
    urls: Sequence[str], files: Sequence[Path], language: Language, heartbeats: Sequence[str] = ()
) -> CallList:
    given = [Recipient(f"--notify number {number}", url.strip(), language) for number, url in enumerate(urls, 1)]
    beats = [Heartbeat("--heartbeat", url) for url in heartbeats]
    for place, (first, *rest) in (line for path in files for line in _lines(path)):
        if first.lower() == "heartbeat" and len(rest) == 1:
            beats.append(Heartbeat(place, rest[0]))
        else:
            given.append(_with_settings(Recipient(place, first, language), rest))
    by_url: dict[str, Recipient] = {}
    for each in given:
        same = by_url.get(each.url) or _checked(each)
        if same.language != each.language:
            raise InputError(each.name, f"has the URL of {same.name}, with another language. Give both the same.")
        by_url[each.url] = replace(same, vessels=same.vessels | each.vessels)
    return CallList(list(by_url.values()), beats)


def _lines(path: Path) -> Iterator[tuple[str, list[str]]]:
    if ":/" in str(path) and not path.exists():
        raise InputError("--notify-file", "takes a file, not a URL. Put the URL in a file, or use --notify.")
    lines = [(number, line.split()) for number, line in enumerate(read_text(path).split("\n"), 1)]
    if not (lines := [(number, words) for number, words in lines if words and not words[0].startswith("#")]):
        raise InputError(path, "names nobody to call. Write one URL on each line.")
    for number, words in lines:
        comment = next((at for at, word in enumerate(words) if word.startswith("#")), None)
        yield f"{path}, line {number}", words[:comment]


def _with_settings(recipient: Recipient, words: list[str]) -> Recipient:
    for word in re.sub(r" ?([=,]) ?", r"\1", " ".join(words)).split():
        key, _, value = word.partition("=")
        if key == "language" and value in LANGUAGES:
            recipient = replace(recipient, language=value)
        elif key == "boats" and re.fullmatch(r"[\w-]{1,64}(,[\w-]{1,64})*", value):
            recipient = replace(recipient, vessels=recipient.vessels - {FLEET} | set(value.split(",")))
        else:
            raise InputError(recipient.name, f"cannot be understood. {_SETTINGS}")
    return recipient


def _checked(recipient: Recipient) -> Recipient:
    try:
        service = _service(recipient.url)
    except ImportError:
        raise InputError(recipient.name, "calls need Apprise. Install it with: pip install '.[shore]'") from None
    except Exception:
        fix = "Write one such as ntfys://ntfy.sh/TOPIC or json://host:port/path, with all that its service needs."
        raise InputError(recipient.name, f"is not a URL that Apprise can use. {fix}") from None
    return replace(recipient, name=f"{recipient.name} ({service.service_name})")


def _service(url: str) -> "NotifyBase":
    """A new one for each call, since two threads may not share one."""
    from apprise import Apprise, AppriseAsset, NotifyBase

    for name in _TALKATIVE:
        logger = logging.getLogger(name)
        logger.propagate, logger.handlers = False, logger.handlers or [logging.NullHandler()]
    # With a time limit, Apprise sends from a small pool of threads, which a few dead services would fill.
    asset = AppriseAsset(service_timeout=0, async_mode=False, interpret_emojis=False)
    if (service := Apprise.instantiate(url, asset)) is None:
        raise ValueError("not one of Apprise's URLs")
    service.optional = False  # or a failure would count as a success
    if service.socket_read_timeout == NotifyBase.socket_read_timeout:
        service.socket_read_timeout = _ANSWER_WITHIN_S
    return service


def _reason(logged: str) -> str:
    """In our own words, since Apprise's may quote the URL."""
    if status := re.search(r"error=([1-5]\d\d)\b", logged):
        return f"the service answered with HTTP status {status[1]}"
    return (
        "the service cannot be reached, or did not let us in"
        if "connection" in logged.lower()
        else "the service did not take it"
    )
