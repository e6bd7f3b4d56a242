"""What a hull's own form shows of which way it lies. Each sign is 0 where the form leaves doubt."""

import numpy as np

from onboard.hydrostatics.sections import Sections
from onboard.physics import Floats

_ALIKE = 0.002  # of her size


def bow_sign(sections: Sections) -> int:
    """1 if the bow is towards rising x. One end must be a transom and the other a stem, with the finer quarter."""
    low_m, high_m = sections.spans_m()
    breadth = np.nan_to_num(high_m - low_m)[:, 0] / np.ptp(sections.box_m()[1])
    for sign in (1, -1):
        from_stern, quarter = breadth[::sign], len(breadth) // 4
        transom, stem = from_stern[:3].max(), from_stern[-2:].max()
        if transom > 0.4 and stem < 0.4 * transom and from_stern[-quarter:].sum() < 0.9 * from_stern[:quarter].sum():
            return sign
    return 0


def up_sign(sections: Sections) -> int:
    """1 if up is towards rising z. A deck is flatter than the bottom and flare under it, in nearly every strip."""
    run_m, rise_m = (sections.end_m - sections.start_m).T
    breadth_m = np.bincount(sections.strip, np.abs(run_m), len(sections.x_m)) / 2
    # An outline runs to starboard along its underside.
    steeper_below = np.bincount(sections.strip, run_m * np.arctan2(np.abs(rise_m), np.abs(run_m)), len(sections.x_m))
    for sign in (1, -1):
        agreeing_m = breadth_m[sign * steeper_below > 0].sum()
        if sign * steeper_below.sum() > np.radians(6) * breadth_m.sum() and agreeing_m > 0.8 * breadth_m.sum():
            return sign
    return 0


def is_alike_both_ways(sections: Sections, axis: int) -> bool:
    """Whether reflecting her along x, y or z changes nothing, so that the direction does not matter."""
    box_m = sections.box_m()
    centred = sections.measured_from(*box_m.mean(axis=1))
    own, reflected = (
        _moments(each, np.ptp(box_m, axis=1)) for each in (centred, centred.flipped(*(np.arange(3) == axis)))
    )
    return bool(np.abs(own - reflected).max() <= _ALIKE * own[0].max())


def off_centre(sections: Sections) -> float:
    """How far the centre of all her volume lies from the centreline, as a share of her breadth."""
    volume, moment, _ = _moments(sections, np.ptp(sections.box_m(), axis=1)).sum(axis=1)
    return float(abs(moment / volume))


def _moments(sections: Sections, size_m: Floats) -> Floats:
    """For each eighth of her length, the volume and its moments in y and z, scaled by her size."""
    (y0, z0), (y1, z1) = (sections.start_m / size_m[1:]).T, (sections.end_m / size_m[1:]).T
    area = (y0 * z1 - y1 * z0) / 2 * sections.length_m[sections.strip]
    eighth = sections.strip * 8 // len(sections.x_m)
    return np.array([np.bincount(eighth, area * arm, 8) for arm in (1.0, (y0 + y1) / 3, (z0 + z1) / 3)])


def midship_heights_m(sections: Sections, x_m: float) -> tuple[float, float]:
    """Her keel and the top of her side, in the strip nearest to this x."""
    here = sections.strip == sections.strip[np.abs(sections.x_m[sections.strip] - x_m).argmin()]
    y_m, z_m = sections.start_m[here].T
    return float(z_m.min()), float(z_m[np.abs(y_m) >= 0.9 * np.abs(y_m).max()].max())
