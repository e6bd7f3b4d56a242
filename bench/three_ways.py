"""Six boats from their book, and with no papers, against their full geometry."""

import sys
import tempfile
from pathlib import Path

from onboard.criteria.waves.evaluate import assess_waves
from onboard.vessel.lightship import CAUTIOUS_ROLL_FACTOR
from onboard.vessel.reader import read_vessel
from tests.support import papers_of
from tests.support.common import CASES, EXAMPLE, TESTS, judged

DRAGGER_MESH = TESTS.parent.parent / "shared/data/hulls/dragger50_closed.stl"
BOATS = TESTS.parent / "sim/boats"
EVERY = 3  # loadings. It shares no factor with the four lifts
TRIMS_M = (-1.5, -1.0, -0.5, 0.0, 0.5)


def compare(name, truth, path, waves=False):
    vessel = read_vessel(path)
    pairs = [(true, judged(vessel, true.loading, 1.1)) for true in truth]
    # Errors are taken where she is fit for sea or nearly so: a share of an SC near nought says nothing.
    fit = [(true, ours) for true, ours in pairs if true.margin > -0.1 and ours.stability]
    sc = [100 * (ours.stability.galician.sc / true.stability.galician.sc - 1) for true, ours in fit]
    gm = [ours.stability.calm.gm_m - true.stability.calm.gm_m for true, ours in fit]
    false_greens = sum(true.state == "danger" and ours.state == "safe" for true, ours in pairs)
    passing = [ours for true, ours in pairs if true.state != "danger"]
    strict = sum(ours.state == "danger" for ours in passing)
    line = f"  {name:22} SC {min(sc):+5.1f} to {max(sc):+5.1f} %, GM {min(gm):+.3f} to {max(gm):+.3f} m; "
    line += f"false greens {false_greens} of {len(pairs) - len(passing)}, needlessly red {strict} of {len(passing)}"
    if waves:
        line += "; ISWI {:.1f} and {:.1f}".format(*(assess_waves(each).value for each in fit[len(fit) // 2]))
    print(line, flush=True)
    return false_greens, max(map(abs, sc)), max(gm)


def main():
    missed = False
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        boats = {
            "Seiner": (CASES / "seiner/vessel.toml", "round", 0.0),
            "Example": (EXAMPLE / "vessel.toml", "round", 0.0),
            "Trawler": (BOATS / "trawler/vessel.toml", "round", 0.0),  # two chines come nearer to round than to a V
            "Crabber": (BOATS / "crabber/vessel.toml", "round", 0.0),
            "Potter": (BOATS / "potter/vessel.toml", "chine", 0.0),
        }
        if DRAGGER_MESH.exists():
            boats["Dragger"] = papers_of.dragger(folder / "dragger", DRAGGER_MESH), "chine", 0.9
        for name, (path, form, keel_m) in boats.items():
            vessel = read_vessel(path)
            truth = [judged(vessel, loading, 1.1) for loading in list(papers_of.sweep(vessel))[::EVERY]]
            print(name)
            missed |= (
                compare("Book with trims", truth, papers_of.by_book(path, folder / name, TRIMS_M), waves=True)[1] > 3
            )
            missed |= compare("Book, level trim only", truth, papers_of.by_book(path, folder / name))[0] > 0
            inclined = papers_of.with_no_papers(path, folder / name, form, keel_m, None)
            false_greens, _, most_over_m = compare("No papers, inclined", truth, inclined)
            missed |= false_greens > 0 or most_over_m > 0
            for factor in (0.70, 0.75, 0.80, 0.85):
                estimate = papers_of.with_no_papers(path, folder / name, form, keel_m, factor)
                missed |= (
                    compare(f"No papers, true f {factor:.2f}", truth, estimate)[0] > 0
                    and factor >= CAUTIOUS_ROLL_FACTOR
                )
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
