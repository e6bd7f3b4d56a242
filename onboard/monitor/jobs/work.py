"""What the watches send to the worker. It is apart from them so that the worker need not load the whole monitor."""

from onboard.criteria.assessment import assess
from onboard.criteria.waves.evaluate import assess_waves
from onboard.criteria.waves.index import Iswi
from onboard.grounds.ground import Ground
from onboard.roll.decay import find_decay
from onboard.roll.meter import Measured, measure
from onboard.roll.trace import NoEstimate, Samples
from onboard.sea.following import Follower
from onboard.sea.motions import Motions
from onboard.sea.wave_buoy import MeasuredSea, measure_sea
from onboard.vessel.lightship import roll_factor
from onboard.vessel.model import Loading, Vessel


def climate_iswi(loading: Loading, ground: Ground, vessel: Vessel) -> Iswi | None:
    return assess_waves(assess(vessel, loading, ground))


def measure_roll(samples: Samples, vessel: Vessel) -> Measured | NoEstimate:
    return measure(samples, vessel.spec)


def measure_the_sea(
    motions: Motions, hull: Follower, wind_from_deg: float | None, reversed_odds: float, _: Vessel
) -> MeasuredSea | None:
    return measure_sea(motions, hull, wind_from_deg, reversed_odds)


def harbour_gm_m(samples: Samples, vessel: Vessel) -> float | None:
    """GM = (f·B/T)², if she was rolled by hand and left to settle."""
    decay = find_decay(samples)
    return (roll_factor(vessel.spec) * vessel.spec.beam_m / decay.period_s) ** 2 if decay else None
