"""Reads a file whole, however the editor encoded it."""

import codecs
import io
import re
import stat
from contextlib import suppress
from pathlib import Path

from onboard.files.errors import InputError
from onboard.files.sources import fetch

MAX_TEXT_MB = 20
_NOT_UTF_8 = re.compile("[\udc80-\udcff]+")
# A byte that means nothing there either becomes a zero, which no text has.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or "\0" for byte in range(128, 256)}
# UTF-32 goes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, max_mb: int) -> bytes:
    return fetch(path, lambda: _from_disk(path, max_mb))


def _from_disk(path: Path, max_mb: int) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(path, "this is a folder or a device. Give the path of a file.")
        if status.st_size > max_mb * 1e6:
            raise InputError(path, f"larger than the limit of {max_mb} MB. Check that it is the right file.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror}). Check the path and its permissions.") from None
    except ValueError:
        raise InputError(repr(str(path)), "is not a possible path. Check how it is spelt.") from None


def read_text(path: Path) -> str:
    return decoded(path, read_bytes(path, MAX_TEXT_MB))


def decoded(path: Path, raw: bytes) -> str:
    """The text with plain newlines. Bytes that are not UTF-8 are taken as Windows-1252, since a file may mix them."""
    marked = [encoding for mark, encoding in _MARKS if raw.startswith(mark)]
    # With no mark, UTF-16 shows by the zero that goes with each Latin letter.
    marked += [name for name, half in (("utf-16-le", raw[1:64:2]), ("utf-16-be", raw[:64:2])) if _mostly_zero(half)]
    encoding = marked[0] if marked else "utf-8"
    errors = "surrogateescape" if encoding.startswith("utf-8") else "strict"
    with suppress(UnicodeError):
        text = io.TextIOWrapper(io.BytesIO(raw), encoding, errors).read()
        if _NOT_UTF_8.search(text):
            text = text.translate(_WINDOWS_1252)
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a")
    raise InputError(path, "is not text that can be read. Save it as plain text in UTF-8.")


def _mostly_zero(raw: bytes) -> bool:
    return raw.count(0) > 0.8 * len(raw)
