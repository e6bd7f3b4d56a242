"""What the skipper can tell the monitor."""

from typing import Annotated, Literal, cast

from pydantic import Field, SerializerFunctionWrapHandler, TypeAdapter, model_serializer

from onboard.files.documents import Number, Positive, Table
from onboard.installation.settings import BoxKg
from onboard.json_types.commands import CommandJson
from onboard.words.phrases import Translatable
from onboard.words.translator import ENGLISH


class _AlsoFromThePage(Table):
    """A command that the boat's page may pass on."""

    device: str | None = None  # the name of the paired phone that sent it

    @model_serializer(mode="wrap")
    def _as_older_releases_read_it(self, dump: SerializerFunctionWrapHandler) -> dict[str, object]:
        return {key: value for key, value in dump(self).items() if key not in ("in_units", "device") or value}


class Enter(_AlsoFromThePage):
    """Sets an amount of her loading in its feed's unit, or adds to it."""

    do: Literal["set", "add"]
    feed: str
    amount: Number
    in_units: bool = False  # strings, nets or pots
    sure: bool = False  # the answer to a query


class Move(_AlsoFromThePage):
    """None is the sea."""

    do: Literal["move"] = "move"
    source: str | None
    target: str | None
    mass_t: Positive
    sure: bool = False


class Moves(Table):
    """Advice that has been followed, as one entry."""

    do: Literal["moves"] = "moves"
    moves: tuple[Move, ...]
    sure: bool = False


class Land(Table):
    do: Literal["land"] = "land"
    sure: bool = False


class ChooseGround(Table):
    do: Literal["choose_ground"] = "choose_ground"
    name: str | None  # None goes by position again


class SetBox(Table):
    do: Literal["set_box"] = "set_box"
    box_kg: BoxKg
    sure: bool = False


class ReadFreeboard(Table):
    """Amidships, from her deck's edge to the water: the mean of both sides."""

    do: Literal["freeboard"] = "freeboard"
    freeboard_m: Annotated[Number, Field(ge=0, le=10)]
    sure: bool = False


class SetSea(Table):
    do: Literal["set_sea"] = "set_sea"
    hs_m: Annotated[Positive, Field(le=20)] | None  # None goes by the instruments again
    tz_s: Annotated[Positive, Field(le=30)] | None = None
    off_bow_deg: Annotated[Number, Field(ge=-180, le=180)] | None = None  # where it comes from, + to starboard


PullPlace = Literal["rail", "block"]  # the first is any low place: her rail, her stern or a hauler


class SetPull(Table):
    """Where her gear pulls. None leaves it to her speed again."""

    do: Literal["set_pull"] = "set_pull"
    at: PullPlace | None


class MeasureAgain(Table):
    do: Literal["measure_again"] = "measure_again"


class Undo(_AlsoFromThePage):
    do: Literal["undo"] = "undo"
    number: int | None = None  # of the entry that the skipper was shown


class Acknowledge(Table):
    do: Literal["acknowledge"] = "acknowledge"
    keys: frozenset[str] | None = None  # those that the skipper was shown; None for all
    by: Literal["screen", "button", "plotter"] = "screen"


class Silence(_AlsoFromThePage):
    do: Literal["silence"] = "silence"
    by: Literal["screen", "plotter", "page"] = "screen"


Entry = Enter | Move | Moves | Land
Command = Entry | ChooseGround | SetBox | ReadFreeboard | SetSea | SetPull | MeasureAgain | Undo | Acknowledge | Silence
COMMANDS: TypeAdapter[Command] = TypeAdapter(Annotated[Command, Field(discriminator="do")])


def command_json(command: Command) -> CommandJson:
    return cast(CommandJson, command.model_dump(mode="json"))


class RefusedError(Exception):
    """A command that changed nothing, with the reason in the skipper's words."""

    def __init__(self, reason: Translatable) -> None:
        super().__init__(ENGLISH.text(reason))
        self.reason = reason


class QueryError(RefusedError):
    """An entry that may be a slip. It is taken if it is sent again as sure."""
