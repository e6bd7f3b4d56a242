"""What a screen shows beside an assessment: the limits that bind her, and whether she meets them."""

from onboard.criteria.assessment import Assessment
from onboard.criteria.check import reaches
from onboard.criteria.righting import GZ_FROM_DEG
from onboard.hydrostatics.bonjean import HEEL_DEG
from onboard.json_types.snapshot import Verdicts
from onboard.monitor.views.cross_section import picture


def verdicts(assessment: Assessment, heel_deg: float | None) -> Verdicts:
    stability, least_gm_m, greatest_gz_m = assessment.stability, assessment.least_gm_m, None
    if stability:
        gz_m = stability.side.curve.gz_m[-len(HEEL_DEG) :]
        greatest_gz_m = float(gz_m[: int(stability.side.flooding_deg or 90) + 1].max())
    return {
        "margin": max(assessment.margin, -1.0),
        "least_gm_m": least_gm_m,
        "least_gz_m": assessment.least_gz_m,
        "least_gz_from_deg": GZ_FROM_DEG,
        "greatest_gz_m": greatest_gz_m,
        "gm_passes": bool(stability and reaches(stability.calm.gm_m, least_gm_m)),
        "sc_passes": bool(stability and reaches(stability.galician.sc, stability.galician.sc_min)),
        "picture": picture(assessment, heel_deg),
    }
