"""Our figures for a condition beside her stability book's, under the tolerances of MSC.1/Circ.1229."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from onboard.criteria.assessment import Assessment
from onboard.vessel.condition import BookFigures

_ROUNDING = 5e-4  # books print three decimals at most


@dataclass(frozen=True)
class Compared:
    label: str
    book: float
    ours: float | None
    allowed: float
    unit: str

    @property
    def agrees(self) -> bool:
        return self.ours is not None and abs(self.ours - self.book) <= self.allowed + _ROUNDING


def compare(book: BookFigures, assessment: Assessment) -> Iterator[Compared]:
    """Where IMO gives a share and a length, both must hold."""
    mass, stability = assessment.mass, assessment.stability
    calm, side = (stability.calm, stability.side) if stability else (None, None)
    areas = {check.key: check.value for check in stability.rule_sets["fao"].checks} if stability else {}
    for label, given, ours, share, most, unit in (
        ("Displacement", book.displacement_t, mass.displacement_t, 0.02, math.inf, "t"),
        ("LCG", book.lcg_m, mass.lcg_m, 0.01, 0.5, "m"),
        ("KG, solid", book.kg_m, mass.kg_m, 0.01, 0.05, "m"),
        ("Free surface", book.free_surface_m, mass.free_surface_m, 0.02, math.inf, "m"),
        ("Draught", book.draught_m, calm.draught_m if calm else None, 0.01, 0.05, "m"),
        ("GM", book.gm_m, calm.gm_m if calm else None, 0.01, 0.05, "m"),
        ("List", book.list_deg, stability.list_deg if stability else None, None, 1.0, "°"),
        ("Flooding angle", book.flooding_angle_deg, side.flooding_deg if side else None, None, 2.0, "°"),
    ):
        if given is not None:
            yield Compared(label, given, ours, most if share is None else min(share * abs(given), most), unit)
    for label, given, key in (
        ("Area to 30°", book.area_30_m_rad, "A"),
        ("Area to 40°", book.area_40_m_rad, "B"),
        ("Area 30° to 40°", book.area_30_40_m_rad, "C"),
    ):
        if given is not None:
            yield Compared(label, given, areas.get(key), max(0.05 * abs(given), 0.0012), "m·rad")
    for heel_deg, gz_m in book.gz_m:
        ours = side.curve.at(heel_deg) if side else None
        yield Compared(f"GZ at {heel_deg:g}°", gz_m, ours, min(0.05 * abs(gz_m), 0.05), "m")
