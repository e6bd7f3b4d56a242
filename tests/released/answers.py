"""What a release answered to one question, and what today's answer has lost of that."""

import json
import math
from dataclasses import dataclass, field

from tests.released.declared import NEEDS

_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "array", dict: "object"}


@dataclass
class Answer:
    interface: set = field(default_factory=set)  # lines, each of which a program may rely on
    values: dict = field(default_factory=dict)  # what was made of the stored files

    def note(self, place, value):
        """Each key within some JSON, and its type unless it is null."""
        self.interface |= {place} if value is None else {place, f"{place}: {_TYPES[type(value)]}"}
        for key, each in value.items() if isinstance(value, dict) else ():
            self.note(f"{place}.{key}", each)
        for each in value if isinstance(value, list) else ():
            self.note(f"{place}[]", each)

    def note_records(self, records):
        for record in records:
            self.note(f"record({' '.join(filter(None, (record['kind'], record.get('do'))))})", record)

    def write(self, stem):
        said_with_more = {line.rpartition(": ")[0] for line in self.interface if NEEDS not in line}
        if lines := sorted(self.interface - said_with_more):
            stem.with_suffix(".txt").write_text("".join(f"{line}\n" for line in lines))
        pairs = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in self.values.items())
        if self.values:
            stem.with_suffix(".json").write_text("{\n" + ",\n".join(pairs) + "\n}\n")

    @classmethod
    def read(cls, stem):
        lines, values = stem.with_suffix(".txt"), stem.with_suffix(".json")
        return cls(
            set(lines.read_text().splitlines() if lines.exists() else ()),
            json.loads(values.read_text()) if values.exists() else {},
        )


def broken(released, today):
    """Anything may be added, except a new need of a command or a table that was released."""
    owners = {line.partition(": ")[0] for line in released.interface}
    gone = (line for line in released.interface - today.interface if NEEDS not in line)
    needs = (line for line in today.interface - released.interface if line.partition(NEEDS)[0] in owners)
    return [
        *(f"gone: {line}" for line in sorted(gone)),
        *(f"new: {line}" for line in sorted(needs) if NEEDS in line),
        *differences(released.values, today.values),
    ]


def differences(was, now, place=""):
    """An object may have gained keys. Numbers may differ as they do between two kinds of computer."""
    if isinstance(was, dict) and isinstance(now, dict):
        for key, each in was.items():
            yield from differences(each, now[key], f"{place}.{key}") if key in now else [f"gone: {place}.{key}"]
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        for number, pair in enumerate(zip(was, now, strict=True)):
            yield from differences(*pair, f"{place}[{number}]")
    elif was != now and not (type(was) is type(now) is float and math.isclose(was, now, rel_tol=1e-5, abs_tol=1e-5)):
        yield f"changed: {place} was {was}, and is {now}"
