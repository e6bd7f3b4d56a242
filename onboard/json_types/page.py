"""The messages of the boat's page: with the wheelhouse screen, and with a phone. All of them are internal."""

from typing import Literal, NotRequired, TypedDict

from onboard.json_types.commands import CommandJson
from onboard.json_types.snapshot import SoundJson


class WheelhouseRequest(TypedDict):
    do: Literal["list", "offer", "remove"]
    name: NotRequired[str]  # of the device to remove


class OfferJson(TypedDict):
    code: str
    left_s: float
    urls: list[str]  # the likeliest first
    qr: list[str]  # rows of 1 for dark and 0 for light, with no margin. It holds the first URL and the code


class DeviceJson(TypedDict):
    name: str
    is_connected: bool


class WheelhouseReply(TypedDict):
    devices: list[DeviceJson]
    is_full: bool
    offer: OfferJson | None
    saved: bool  # false if a removal did not reach the disk


class PageAlert(TypedDict):
    key: str
    headline: str
    detail: str
    colour: str | None
    action: str | None


class PageRoom(TypedDict):
    name: str
    mass: str
    count: str  # of boxes, strings or nets; empty for a lift


class PageAmount(TypedDict):
    label: str
    note: str
    mass_t: float


class PagePlace(TypedDict):
    label: str
    title: str
    command: CommandJson  # all of it but the mass
    mass_key: Literal["amount", "mass_t"]
    most_t: float | None
    amounts: list[PageAmount]


class PageEntry(TypedDict):
    """One of the page's keys."""

    question: str
    places: list[PagePlace]
    why_not: str | None


class PageUndo(TypedDict):
    question: str
    command: CommandJson


class PageJson(TypedDict):
    """All that a phone is told. It has no position and no ground."""

    state: str
    vessel_name: str
    alerts: list[PageAlert]  # gravest first
    notes: list[str]
    room_title: str
    room: list[PageRoom]
    sound: SoundJson
    box_kg: float
    add: PageEntry
    stow: PageEntry
    undo: PageUndo | None
    last_entry: str | None  # if this device made it
