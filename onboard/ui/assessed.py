"""A snapshot in which she has been assessed, which is what most pages need."""

from typing import NamedTuple

from onboard.json_types.assessment import AssessmentJson
from onboard.json_types.snapshot import Snapshot, Verdicts


class Assessed(NamedTuple):
    snapshot: Snapshot
    assessment: AssessmentJson
    verdicts: Verdicts


def assessed(snapshot: Snapshot) -> Assessed | None:
    assessment, verdicts = snapshot["assessment"], snapshot["screen"]["verdicts"]
    return Assessed(snapshot, assessment, verdicts) if assessment and verdicts else None
