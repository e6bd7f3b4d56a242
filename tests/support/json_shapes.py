"""Holds JSON against the types of onboard/json_types."""

from functools import cache
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

fields = cache(get_type_hints)


def misfits(value, kind, place=""):
    """Each place where the value is not of that type. A key that the type does not name is one."""
    origin, within = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return min((misfits(value, each, place) for each in within if value is None or each is not NoneType), key=len)
    if is_typeddict(kind) and isinstance(value, dict):
        named = fields(kind)
        found = [f"{place}.{key} is missing" for key in sorted(kind.__required_keys__ - value.keys())]
        found += [f"{place}.{key} is not declared" for key in value if key not in named]
        parts = [(value[key], named[key], f"{place}.{key}") for key in value if key in named]
    elif origin is dict and isinstance(value, dict):
        found, parts = [], [(each, within[1], f"{place}.{key}") for key, each in value.items()]
    elif origin is list and isinstance(value, list):
        found, parts = [], [(each, within[0], f"{place}[{index}]") for index, each in enumerate(value)]
    else:
        fits = value in within if origin is Literal else type(value) is kind or (kind, type(value)) == (float, int)
        return [] if fits else [f"{place} is {value!r}"]
    return found + [misfit for part in parts for misfit in misfits(*part)]


def keys_within(kind):
    """Every key that the type names, at any depth."""
    if is_typeddict(kind):
        return {*fields(kind)}.union(*(keys_within(each) for each in fields(kind).values()))
    return set().union(*map(keys_within, get_args(kind)))
