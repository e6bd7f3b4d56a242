"""Values as a TOML file holds them."""

import datetime
import json


def as_toml(value: object) -> str:
    match value:
        case dict():
            return "{ " + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + " }"
        case list() | tuple():
            return "[" + ", ".join(map(as_toml, value)) + "]"
        case float():
            return repr(round(value, 4) + 0.0)
        case datetime.date():
            return value.isoformat()
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")
