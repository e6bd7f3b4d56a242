"""Values as a TOML file holds them."""

from typing import Any

import tomlkit


def as_toml(value: Any) -> str:
    """On one line, and to a tenth of a millimetre."""
    return str(tomlkit.item(_inline(value)).as_string())


def _inline(value: Any) -> Any:
    match value:
        case dict():
            (table := tomlkit.inline_table()).update({key: _inline(each) for key, each in value.items()})
            return table
        case list() | tuple():
            return list(map(_inline, value))
        case float():
            return round(float(value), 4) + 0.0
    return value
