"""Her weight by a freeboard read at the quay, against what her loading says."""

from dataclasses import dataclass, replace

from onboard.physics import SEA_T_M3
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.weight import Weight

_READING_M = 0.02  # how well a tape reads it, in a harbour's ripple
_SUBSTANTIAL_SHARE = 0.03  # of her lightship, as 46 CFR 28.501 has it
_ABOVE_DECK_A_BEAM = 0.1
_STEPS, _SETTLED_M = 25, 2e-4


@dataclass(frozen=True)
class Weighing:
    freeboard_m: float
    expected_freeboard_m: float
    displacement_t: float
    loading_t: float
    lightship_t: float  # by her book, or her last test
    doubt_t: float

    @property
    def extra_t(self) -> float:
        return self.displacement_t - self.loading_t

    @property
    def lightship_share(self) -> float:
        return self.extra_t / self.lightship_t

    @property
    def carried_t(self) -> float:
        """What must be put aboard. A boat that reads light gains nothing: what she lacks may be ballast."""
        return self.extra_t if self.extra_t > self.doubt_t else 0.0

    @property
    def is_substantial(self) -> bool:
        """Whether her book no longer describes her."""
        return self.carried_t > _SUBSTANTIAL_SHARE * self.lightship_t


def weigh_by_freeboard(vessel: Vessel, loading: Loading, freeboard_m: float) -> Weighing:
    """From the mean of both sides amidships, in sea water. Raises ValueError if she cannot float so."""
    depth_m, loading_t = vessel.spec.depth_m, vessel.weigh(loading).displacement_t
    if not 0 < freeboard_m < 0.95 * depth_m:
        raise ValueError(f"a freeboard of {freeboard_m:g} m does not fit her depth of {depth_m:g} m")
    extra_t, expected_m = 0.0, None
    for _ in range(_STEPS):
        mass = vessel.weigh(replace(loading, weights=(*loading.weights, growth(vessel, max(extra_t, 0.0)))))
        if (calm := vessel.floats(replace(mass, displacement_t=loading_t + extra_t))) is None:
            break
        found_m, t_m = depth_m - calm.draught_m, SEA_T_M3 * calm.immersed.waterplane_m2
        expected_m = found_m if expected_m is None else expected_m
        if abs(found_m - freeboard_m) < _SETTLED_M:
            weight_t = loading_t + extra_t
            return Weighing(freeboard_m, expected_m, weight_t, loading_t, vessel.lightship.mass_t, _READING_M * t_m)
        extra_t += max(t_m * (found_m - freeboard_m), -(loading_t + extra_t) / 2)
    raise ValueError(f"she cannot float with a freeboard of {freeboard_m:g} m")


def growth(vessel: Vessel, mass_t: float) -> Weight:
    """Weight that creeps on is mostly gear and fittings, so it is taken a little above her deck."""
    spec, light = vessel.spec, vessel.lightship
    height_m = max(spec.depth_m + _ABOVE_DECK_A_BEAM * spec.beam_m, light.vcg_m)
    return Weight(name="Weight found by her freeboard", mass_t=mass_t, lcg_m=light.lcg_m, vcg_m=height_m)
