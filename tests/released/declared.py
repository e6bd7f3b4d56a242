"""The commands, flags, file keys and alerts of whichever Adriza this Python has, one a line.

A release's own Python also runs this. So it imports nothing from the tests, and finds a class wherever it lies.
"""

import importlib
import json
import sys
import typing

import typer
from pydantic.json_schema import GenerateJsonSchema

FILES = {"vessel": "VesselFile", "condition": "_ConditionFile", "monitor": "MonitorFile", "grounds": "_Collection"}
NEEDS = ": needs "


class _WithoutDefaults(GenerateJsonSchema):
    """The oldest pydantic that we take cannot write a default whose model has not been built."""

    def default_schema(self, schema):
        return self.generate_inner(schema["schema"])


def named(name):
    for module in ("onboard.cli.app", "onboard.daemon.service"):
        importlib.import_module(module)
    ours = [vars(module) for key, module in list(sys.modules.items()) if key.startswith("onboard.")]
    [found] = {id(each[name]): each[name] for each in ours if name in each}.values()
    return found


def commands(command, words="adriza"):
    yield words
    hints = typing.get_type_hints(command.callback) if command.callback else {}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    for number, argument in enumerate(arguments, 1):
        yield from _parameter(argument, hints, words, f"argument {number}")
    for option in options:
        for flag in (*option.opts, *option.secondary_opts):
            yield from _parameter(option, hints, words, f"{flag}{'' if option.is_flag else ' VALUE'}")
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, f"{words} {name}")


def _parameter(parameter, hints, owner, name):
    yield (words := f"{owner} {name}")
    yield from (f"{words}: takes {choice}" for choice in _choices(hints[parameter.name]))
    if parameter.required:
        yield f"{owner}{NEEDS}{name}"
    if parameter.multiple or parameter.nargs < 0:
        yield f"{words}: can be repeated"
    if parameter.envvar:
        yield f"{words}: or from {parameter.envvar}"


def _choices(hint):
    if typing.get_origin(hint) is typing.Literal:
        return typing.get_args(hint)
    return [choice for each in typing.get_args(hint) for choice in _choices(each)]


def file_keys(schema, definitions, place):
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    for each in schema.get("anyOf", ()):
        yield from file_keys(each, definitions, place)
    for value in schema.get("enum", [schema["const"]] if "const" in schema else ()):
        yield f"{place}: takes {value}"
    if schema.get("type") not in (None, "null"):
        yield f"{place}: {schema['type']}"
    for key, each in schema.get("properties", {}).items():
        yield from file_keys(each, definitions, f"{place}.{key}")
    yield from (f"{place}{NEEDS}{key}" for key in schema.get("required", ()))
    for each in (schema.get("additionalProperties"), *schema.get("patternProperties", {}).values()):
        if isinstance(each, dict):
            yield from file_keys(each, definitions, f"{place}.ID")
    if "items" in schema:
        yield from file_keys(schema["items"], definitions, f"{place}[]")


def declared():
    found = set(commands(typer.main.get_command(importlib.import_module("onboard.cli.app").app)))
    for kind, model in FILES.items():
        schema = named(model).model_json_schema(schema_generator=_WithoutDefaults)
        found |= set(file_keys(schema, schema.get("$defs", {}), f"{kind}_file"))
    found |= {f"monitor_file.serial[].protocol: takes {name}" for name in named("PROTOCOLS")}
    found |= {f"monitor_file.sensors[].unit: takes {name}" for name in named("UNITS")}
    return found | {f"alert {rule.key}: number {rule.number}" for rule in named("RULES")}


if __name__ == "__main__":
    print(json.dumps(sorted(declared())))
