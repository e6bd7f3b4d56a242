"""What the crew did, as a recording tells it: the fields of a logbook entry, or a restart of the daemon."""

import json

from pydantic import ValidationError

from onboard.monitor.commands import COMMANDS, Command

# A logbook writes these beside an entry's own fields, and not every command has a use for them.
_SPARE_KEYS = {"vessel", "seq", "time", "kind", "by", "keys", "sure"}


class Restart:
    pass


def read_crew_line(text: str) -> Command | Restart:
    """Raises ValueError, with what is wrong."""
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError):
        raise ValueError(f"{text!r:.80} is not JSON.") from None
    if fields.get("do") == "restart":
        return Restart()
    try:
        return COMMANDS.validate_python(fields)
    except ValidationError as error:
        problems = error.errors()
    unwanted = {problem["loc"][-1] for problem in problems if problem["type"] == "extra_forbidden"} & _SPARE_KEYS
    if unwanted & fields.keys():
        return read_crew_line(json.dumps({key: value for key, value in fields.items() if key not in unwanted}))
    place = ".".join(map(str, problems[0]["loc"][1:])) or "do"
    raise ValueError(f"{place!r:.40}: {problems[0]['msg']!r:.200}.".replace("'", ""))
