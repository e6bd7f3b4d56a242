"""The topics and their messages. docs/telemetry.schema.json is made from these models."""

import json
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, WithJsonSchema, model_validator

from onboard.files.documents import Identifier

Json = dict[str, Any]
Span = tuple[int, int]  # of sequence numbers: after the first, through the second

ROOT = "adriza/v1"
MAX_BYTES = 256_000
MOST_SPANS = 50  # in one request
# A broker counts a message's expiry down while it waits, which tells its age with no help from the boat's clock.
LIFE_S = 1_000_000_000

Id = Annotated[Identifier, WithJsonSchema({"pattern": r"^[\w-]{1,64}$", "type": "string"})]
Count = Annotated[int, Field(ge=0, lt=2**53)]
Time = Annotated[str, StringConstraints(pattern=r"^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:.]{8,15}Z$")]
Text = Annotated[str, StringConstraints(max_length=2000)]
Number = Annotated[float, Field(ge=-1e12, le=1e12)]


def topic(vessel: str, leaf: str) -> str:
    return f"{ROOT}/{vessel}/{leaf}"


def encoded(message: Json) -> bytes:
    raw = json.dumps(message, separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode(errors="replace")
    return without_nul(raw)


def without_nul(raw: bytes) -> bytes:
    """Of JSON. PostgreSQL cannot query text that has one."""
    return b"\\\\".join(part.replace(b"\\u0000", b"\\ufffd") for part in raw.split(b"\\\\"))


class Message(BaseModel):
    model_config = ConfigDict(strict=True, extra="allow", defer_build=True)


class Alert(Message):
    key: Id
    priority: Id
    state: Id
    headline: Text
    detail: Text | None


class Flood(Message):
    """Water in a bilge."""

    feed: Text
    name: Text
    level_m: Number
    is_measured: bool = Field(description="If not, it is the most that her trim and roll allow")
    mass_t: Number
    rise_t_min: Number | None
    gains: bool
    fails_in_min: Number | None


class State(Message):
    """How she is now. Retained."""

    vessel: Id
    boot: Id = Field(description="One run of the sender")
    connection: Count = Field(description="Counts up within a boot")
    number: Count = Field(description="Counts up within a boot")
    time: Time = Field(description="By the boat's clock, which may be wrong")
    every_s: float = Field(gt=0, le=86_400, description="The next is due within this time")
    name: Text
    state: Literal["safe", "caution", "danger", "unknown"]
    alerts: list[Alert] = Field(max_length=100, description="Gravest first")
    floods: list[Flood] = Field([], description="Those that gain come first")
    open: list[Text] = Field([], description="The names of the doors and valves that stand open")
    emergency_s: Count | None = Field(None, description="For how long she has been in danger or flooding")
    gm_m: Number | None = None
    heel_deg: Number | None = None
    displacement_t: Number | None = None
    latitude_deg: Number | None = None
    longitude_deg: Number | None = None
    position: Literal["exact", "coarse", "none"] = Field("none", description="How exact the position is")
    logbook: Id | None = None
    sent: Count = Field(0, description="The broker has acknowledged that logbook through this seq")


class Link(Message):
    """Retained. `lost` is the last will, and `stopped` a clean shutdown."""

    vessel: Id
    boot: Id
    connection: Count
    link: Literal["up", "lost", "stopped"]


class Record(Message):
    """A record of the logbook, with its own fields."""

    seq: Count
    time: Time
    kind: Id


class Records(Message):
    """All that will be sent of the logbook with after < seq <= through."""

    vessel: Id
    logbook: Id
    after: Count
    through: Count
    records: list[Record]

    @model_validator(mode="after")
    def _within(self) -> Self:
        if self.after >= self.through or any(not self.after < each.seq <= self.through for each in self.records):
            raise ValueError("its records do not lie between after and through")
        return self


class Resend(Message):
    """From the shore: the spans, each [after, through], that it has not got."""

    logbook: Id
    missing: list[tuple[Count, Count]] = Field(max_length=MOST_SPANS)


FROM_A_BOAT: dict[str, type[State | Link | Records]] = {"state": State, "link": Link, "records": Records}


def schema() -> Json:
    """Each message is under $defs, by the last word of its topic."""
    found: Json = {}
    for leaf, model in {**FROM_A_BOAT, "resend": Resend}.items():
        found[leaf] = model.model_json_schema()
        found |= found[leaf].pop("$defs", {})
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"Messages under {ROOT}/",
        "anyOf": [{"$ref": f"#/$defs/{leaf}"} for leaf in (*FROM_A_BOAT, "resend")],
        "$defs": found,
    }


if __name__ == "__main__":
    print(json.dumps(schema(), indent=1))
