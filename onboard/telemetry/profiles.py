"""How much is sent, and how often."""

from dataclasses import dataclass

THINNED_KINDS = ("condition", "waves", "roll")


@dataclass(frozen=True, kw_only=True)
class Profile:
    state_every_s: float
    easing_waits: bool  # whether only a turn for the worse is told at once
    keepalive_s: int  # longer than between states, so that it costs nothing
    answer_within_s: float
    retry_s: float
    records_every_s: float
    thinned_to_s: float  # between records of one state and one of the THINNED_KINDS
    parcel_bytes: int
    parcels_in_flight: int  # an alarm may have to wait behind these


FULL = Profile(
    state_every_s=10.0,
    easing_waits=False,
    keepalive_s=30,
    answer_within_s=20.0,
    retry_s=1.0,
    records_every_s=0.5,
    thinned_to_s=0.0,
    parcel_bytes=16_000,
    parcels_in_flight=2,
)
LEAN = Profile(
    state_every_s=300.0,
    easing_waits=True,
    keepalive_s=360,
    answer_within_s=90.0,
    retry_s=120.0,
    records_every_s=900.0,
    thinned_to_s=900.0,
    parcel_bytes=6_000,
    parcels_in_flight=1,
)
PROFILES = {"full": FULL, "lean": LEAN}
