"""What the skipper can tell the monitor."""

from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from onboard.files.documents import Number, Table


class Enter(Table):
    """Sets a tank in percent or a load in tonnes, or adds to it."""

    do: Literal["set", "add"]
    feed: str
    amount: Number


class ChooseGround(Table):
    do: Literal["choose_ground"] = "choose_ground"
    name: str | None  # None goes by position again


class Acknowledge(Table):
    do: Literal["acknowledge"] = "acknowledge"
    keys: frozenset[str] | None = None  # those that the skipper was shown; None for all


class Silence(Table):
    do: Literal["silence"] = "silence"


Command = Enter | ChooseGround | Acknowledge | Silence
COMMANDS: TypeAdapter[Command] = TypeAdapter(Annotated[Command, Field(discriminator="do")])


class RefusedError(Exception):
    """A command that changed nothing, with the reason in the skipper's words."""
