"""The figures behind the independent checks of the wave criteria. The tests hold a part of them to limits."""

import itertools
import os
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from onboard.criteria.waves.boat import Boat
from onboard.grounds.climate import north_atlantic, single_sea
from onboard.vessel.reader import read_vessel
from tests.support import finer, in_time, sweeps
from tests.support.common import CASES, EXAMPLE, TESTS, carrying, judged


def show(name, pair):
    print(f"{name:58}{pair[0]:8.3f} against {pair[1]:7.3f} {pair[0] / pair[1] - 1:+7.1%}", flush=True)


def sweep():
    """Returns whether a higher sea lowered the ISWI, or trim changed a midship coefficient."""
    folders = [EXAMPLE, CASES / "seiner", CASES / "box", *sorted((TESTS.parent / "sim/boats").glob("*/"))]
    falls, spreads, periods_s, heights = [], [], (3, 4.5, 7, 11), 16
    for folder in folders:
        vessel = read_vessel(folder / "vessel.toml")
        spreads.append(np.ptp(sweeps.midship_coefficients(vessel)))
        for weight, tz_s in itertools.product(sweeps.WEIGHTS.values(), periods_s):
            found = sweeps.rising_sea(vessel, sweeps.loaded(vessel, *weight), tz_s, heights)
            falls.append(sweeps.greatest_fall([iswi.value for iswi in found]))
    print(f"{len(folders)} boats, {len(sweeps.WEIGHTS)} loadings, {len(periods_s)} periods and {heights} heights:")
    print(f"  the ISWI falls by at most {max(falls):.1e}, and trim moves the midship coefficient by {max(spreads):.1e}")
    return bool(max(falls + spreads) > 1e-6)


def main():
    for sea in ((1.0, 5.0), (1.5, 6.5), (2.5, 6.5), (3.0, 9.0)):
        show(f"DS2's roll, degrees, in {sea}", in_time.ds2_roll_deg(*sea))
        show("  EA2's acceleration, m/s², with its own damping", in_time.ea2_m_s2(*sea))
        show("  and with her quadratic damping", in_time.ea2_m_s2(*sea, (0.015, 0.3)))
    example = read_vessel(EXAMPLE / "vessel.toml")
    boat = Boat(example, judged(example, carrying((15, 8, 0, 2))).stability, north_atlantic())
    for place in ((0, 90), (8, 45), (8, 120), (5, 180)):
        show(f"Roll under way, degrees, at {place}", in_time.under_way_roll_deg(boat, 2.0, 5.5, *place))
    for tuning in (0.92, 1.0, 1.08):
        show(f"PR2b's onset at a tuning of {tuning}", in_time.parametric_onset(tuning))
    for wave in ((42.11, 150e3), (63.2, 300e3), (63.2, 500e3), (84.2, 500e3)):
        show(f"SR2's revolutions on {wave}", in_time.surf_riding_per_s(*wave))
    conditions = EXAMPLE / "4-arriving-light.toml", CASES / "seiner/departure.toml", CASES / "seiner/deck-load.toml"
    # The Atlantic has too few short waves to stir parametric roll.
    cases = [(path, north_atlantic()) for path in conditions] + [(conditions[-1], single_sea(2.0, 4.0))]
    coarse = [finer.indices(*case) for case in cases]
    for name, changes in (finer.OF_THE_HULL | finer.OF_THE_WAVES).items():
        fine = [finer.indices(*case, changes) for case in cases]
        share, key = max(map(finer.moved, coarse, fine))
        print(f"Twice the {name}: {key} moves most, by {share:.2%}", flush=True)
    return sweep()


if __name__ == "__main__":
    sys.exit(main())
