"""Text for a PostgreSQL database that is not in UTF-8, and would refuse a whole batch for one dash.

A letter that the database lacks is stored as its JSON escape. In JSON, that means the same.
"""

import codecs
import json
import re

from onboard.shore.database import Row

_IDS = ("vessel", "logbook", "boot", "link_boot", "kind")  # which have no backslash of their own


class NarrowText:
    def __init__(self, encoding: str) -> None:
        try:
            self._codec = codecs.lookup(encoding.replace("WIN", "cp")).name
        except LookupError:
            self._codec = "ascii"

    def stored(self, value: object) -> object:
        if isinstance(value, list):
            return [self.stored(each) for each in value]
        return re.sub(r"[^\0-\x7f]", lambda found: self._letter(found[0]), value) if isinstance(value, str) else value

    def _letter(self, letter: str) -> str:
        return letter if letter.encode(self._codec, "ignore") else json.dumps(letter)[1:-1]

    def read(self, row: Row) -> Row:
        return row | {key: json.loads(f'"{row[key]}"') for key in _IDS if "\\" in (row.get(key) or "")}
