"""The three ways to describe a hull: her shape, her stability book, or only her type."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from onboard.hydrostatics import equivalent
from onboard.hydrostatics.book import Book
from onboard.hydrostatics.equivalent import Shape, draw
from onboard.hydrostatics.hull import Hull
from onboard.hydrostatics.sections import Sections
from onboard.physics import Floats
from onboard.vessel.book_reader import read_book
from onboard.vessel.cross_checks.book import of_book
from onboard.vessel.cross_checks.offsets import of_offsets
from onboard.vessel.cross_checks.shape import of_shape
from onboard.vessel.doubts import Doubt, unsettled
from onboard.vessel.geometry.formats import SUFFIXES
from onboard.vessel.geometry.offsets import read_stations
from onboard.vessel.geometry.reader import Dimensions, read_geometry
from onboard.vessel.geometry.shape import Brief
from onboard.vessel.hull_cache import cached, cached_tables
from onboard.vessel.schema import VesselFile
from onboard.words.phrases import Figure, Phrase

# A little finer than is usual for their type, so that she feels each weight more.
_CAUTIOUS = Shape(entrance=0.48, bow_fullness=2.0)
_UNMEASURED_SHEER = -0.03, 0.1  # as if she were down by the stern
FORMS = {
    "round": replace(_CAUTIOUS, bilge=0.85, roundness=2.2, flare=0.05, transom_rise=0.58),
    "chine": replace(_CAUTIOUS, bilge=0.22, roundness=1.0, flare=0.14, transom_rise=0.2),
    "flat": replace(_CAUTIOUS, bilge=0.08, roundness=1.0, flare=0.2, transom_rise=0.25),
}
# An inclining test measures weight times GM. There the cautious hull is a full one, since the heavier has less GM.
_FULL = Shape(entrance=0.43, bow_fullness=2.25)
_INCLINED_FORMS = {
    "round": replace(_FULL, bilge=0.75, roundness=2.25, flare=0.035, transom_rise=0.53),
    "chine": replace(_FULL, bilge=0.16, roundness=1.0, flare=0.08, transom_rise=0.15),
    "flat": replace(_FULL, bilge=0.05, roundness=1.0, flare=0.08, transom_rise=0.15),
}


@dataclass(frozen=True)
class Described:
    hull: Hull
    book: Book | None = None
    understood: tuple[str, ...] = ()
    estimates: dict[str, Phrase] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()
    shape: Sections | None = None  # if it is her own


def read_hull(path: Path, spec: VesselFile, cache_dir: Path) -> Described:
    dimensions_m = spec.lpp_m, spec.beam_m, spec.depth_m

    def made(sections: Sections) -> Hull:
        return Hull(sections, spec.lpp_m, partial(cached_tables, cache_dir))

    if spec.hull.form:
        aft, forward = np.divide(spec.hull.sheer_m, spec.depth_m) if spec.hull.sheer_m else _UNMEASURED_SHEER
        form = (_INCLINED_FORMS if any(test.inclining for test in spec.tests) else FORMS)[spec.hull.form]
        shape = replace(form, keel=spec.hull.keel_m / spec.depth_m, sheer_aft=aft, sheer_forward=forward)
        note = Phrase(
            "No lines and no stability book: her hull is drawn from her dimensions and type, on the cautious side."
        )
        return Described(made(draw(shape, *dimensions_m)), estimates={"hull": note})
    if spec.hull.hydrostatics:
        book, understood, printed = read_book(path.parent, spec)
        doubts = unsettled(of_book(spec, printed), spec.settled)
        shape = Shape(*_fitted(book, dimensions_m, cache_dir))
        return Described(made(draw(shape, *dimensions_m)), book, tuple(understood), _left_out_of(book, spec), doubts)
    geometry = read_geometry(path, spec.hull, Dimensions(*dimensions_m))
    hull = made(geometry.sections)
    found = list(of_shape(path, spec, geometry.sections, hull))
    if spec.hull.offsets and (table := path.parent / spec.hull.offsets).suffix.lower() not in SUFFIXES:
        found += of_offsets(table, spec, read_stations(table, Brief(path, spec.hull, Dimensions(*dimensions_m)))[0])
    doubts = unsettled(found, spec.settled)
    return Described(hull, understood=geometry.understood, doubts=doubts, shape=geometry.sections)


def _fitted(book: Book, dimensions_m: tuple[float, float, float], cache_dir: Path) -> Floats:
    def fit() -> dict[str, Floats]:
        from onboard.hydrostatics.fitting import fit

        return {"shape": fit(book, *dimensions_m)}

    code = [Path(equivalent.__file__).with_name(name).read_bytes() for name in ("equivalent.py", "fitting.py")]
    arrays = [np.array([*dimensions_m, *book.range_t])]
    arrays += [part for table in (*book.upright.values(), book.kn) for part in (*table.weights_t, *table.values)]
    return np.asarray(cached(cache_dir, "fit", [*code, *(array.tobytes() for array in arrays)], fit)["shape"])


def _left_out_of(book: Book, spec: VesselFile) -> dict[str, Phrase]:
    notes = {
        "hull": Phrase(
            "Her book has no lines: freeboard, water on deck and the effect of waves come from a hull fitted to it."
        )
    }
    if book.last_heel_deg < 70:
        notes["cross_curves"] = Phrase(
            "Her cross curves end at {angle}, so no stability beyond that is counted.",
            angle=Figure(book.last_heel_deg, "°", 0),
        )
    if len(book.kn.trims_m) == 1:
        notes["trim"] = Phrase(
            "Her cross curves are for one trim: what the fitted hull loses by trimming is taken off."
        )
    if "lcb_m" not in book.upright:
        notes["lcb"] = Phrase("Her book gives no LCB: her trim is that of the fitted hull.")
    if spec.openings and not book.flooding:
        notes["flooding"] = Phrase(
            "Her book gives no flooding angles: they come from her openings and the fitted hull."
        )
    return notes
