"""The manual has each command, flag and file key of the product, and gives no command that the product lacks."""

import re

import typer

from onboard.cli.app import app
from tests.manual.pages import manual, read_page
from tests.released.declared import FILES, declared

_FLAG = re.compile(r"(?<![\w-])--?[a-z][\w-]*")
_USE = re.compile(
    r"(?:^\s*|bin/|sudo |-u \S+ |[;&] )adriza((?: [a-z][a-z-]*(?:\|[a-z][a-z-]*)*(?!\S))+|(?= --))([^;&#]*)"
)


def commands(command=None, name="adriza"):
    """Each command's name, with the spellings of each of its flags."""
    command = command or typer.main.get_command(app)
    options = [each for each in command.params if each.param_type_name == "option" and not each.hidden]
    yield name, [{*option.opts, *option.secondary_opts} for option in options]
    for word, each in getattr(command, "commands", {}).items():
        if not each.hidden:
            yield from commands(each, f"{name} {word}")


COMMANDS = dict(commands())


def commands_given(page):
    """Each use of `adriza` on a page: its command, and its flags. `log trips|export` counts as two."""
    for code in page.code:
        for words, rest in _USE.findall(code):
            names = ["adriza"]
            for word in words.split():
                if any(other.startswith(f"{names[0]} ") for other in COMMANDS):
                    names = [f"{name} {each}" for name in names for each in word.split("|")]
            yield from ((name, set(_FLAG.findall(re.split(r" \| (?!-)", rest)[0]))) for name in names)


def left_out(pages):
    """A flag must stand on a page that gives its command."""
    given = [({name for name, _ in commands_given(page)}, set(_FLAG.findall("\n".join(page.code)))) for page in pages]
    for name, flags in COMMANDS.items():
        beside = [shown for names, shown in given if any(f"{each} ".startswith(f"{name} ") for each in names)]
        if not beside:
            yield name
        yield from (f"{name} {max(flag, key=len)}" for flag in flags if not any(flag & shown for shown in beside))


def invented(pages):
    for page in pages:
        for name, flags in commands_given(page):
            if name not in COMMANDS:
                yield f"{page.path.name}: {name}"
            else:
                yield from (
                    f"{page.path.name}: {name} {flag}" for flag in flags.difference({"--help"}, *COMMANDS[name])
                )


def test_each_command_and_flag_is_in_the_manual():
    assert list(left_out(manual())) == []


def test_each_command_in_the_manual_is_real():
    assert list(invented(manual())) == []


def test_a_flag_that_is_left_out_or_invented_is_found(tmp_path):
    (path := tmp_path / "a.md").write_text(
        "`adriza log trips|erase M` and `adriza ui M --json`.\n\n"
        "    .venv/bin/adriza status M \\\n      --jsn | jq -r .\n"
    )
    pages = [read_page(path)]
    assert list(invented(pages)) == ["a.md: adriza log erase", "a.md: adriza ui --json", "a.md: adriza status --jsn"]
    missing = set(left_out(pages))
    assert {"adriza assess", "adriza assess --json", "adriza ui --language", "adriza log export"} <= missing
    assert not {"adriza ui", "adriza log", "adriza log trips"} & missing


def test_each_file_key_is_in_the_manual():
    places = {line.partition(":")[0].removesuffix("[]") for line in declared() if re.match(r"\w+_file\.", line)}
    words = {word for page in manual() for code in page.code for word in re.findall(r"\w+", code)}
    assert {place.partition("_file")[0] for place in places} == FILES.keys()
    assert sorted(place for place in places if re.findall(r"\w+", place)[-1] not in words) == []
