"""Keeps the ISWI for the ground's wave climate up with her loading."""

from dataclasses import dataclass
from functools import partial

from onboard.criteria.assessment import Assessment, assess
from onboard.criteria.waves.index import Iswi
from onboard.grounds.chart import Ground
from onboard.monitor.aboard import differ_noticeably
from onboard.monitor.errands import Errand
from onboard.vessel.model import Loading, Vessel


@dataclass(frozen=True)
class WaveResult:
    loading: Loading
    ground: Ground
    iswi: Iswi | None


class ClimateWatch:
    def __init__(self) -> None:
        self.now: Assessment | None = None
        self.result: WaveResult | None = None

    @property
    def is_current(self) -> bool:
        now, then = self.now, self.result
        if now is None or then is None or now.ground.climate is not then.ground.climate:
            return False
        return not differ_noticeably(now.loading, then.loading, now.mass.displacement_t)

    def errand(self, now_s: float) -> Errand[Iswi | None] | None:
        if (now := self.now) is None or self.is_current:
            return None

        def deliver(iswi: Iswi | None, _: float) -> None:
            self.result = WaveResult(now.loading, now.ground, iswi)

        return Errand(partial(_iswi, now.loading, now.ground), deliver)

    def forget(self) -> None:
        self.result = None


def _iswi(loading: Loading, ground: Ground, vessel: Vessel) -> Iswi | None:
    from onboard.criteria.waves.evaluate import assess_waves  # only the worker pays for scipy

    return assess_waves(assess(vessel, loading, ground))
