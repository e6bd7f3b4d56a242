"""One condition's pages of the condition report."""

from collections.abc import Iterator

from onboard.criteria.as_json import Json, assessment_json
from onboard.criteria.assessment import assess
from onboard.criteria.check import STATE_WORDS
from onboard.criteria.in_words import tables
from onboard.criteria.waves.evaluate import assess_waves
from onboard.grounds.chart import Ground
from onboard.report import drawings
from onboard.vessel.condition import Condition
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.spaces import Contents
from onboard.words.tongue import Tongue


def part(tongue: Tongue, vessel: Vessel, condition: Condition, ground: Ground) -> Json:
    found = assess(vessel, condition.loading, ground)
    results, mass = assessment_json(found, assess_waves(found), (), tongue), found.mass
    total = Contents(
        mass.displacement_t, (mass.lcg_m, mass.tcg_m, mass.kg_m), mass.free_surface_m * mass.displacement_t
    )
    return {
        "name": condition.name,
        "state": found.state,
        "word": tongue.text(STATE_WORDS[found.state]),
        "reason": tongue.text(found.tightest.in_words()),
        "weights": [*_weights(tongue, vessel, condition.loading), (tongue.say("Displacement"), total)],
        "tables": tables(tongue, results) if found.stability else [],
        "estimates": results["estimates"].values(),
        "side": drawings.side_view(found),
        "section": drawings.section(found),
        "plots": list(drawings.gz_plots(tongue, found)),
    }


def _weights(tongue: Tongue, vessel: Vessel, loading: Loading) -> Iterator[tuple[str, Contents]]:
    yield tongue.say("Lightship"), Contents.of(vessel.lightship)
    yield from ((weight.name, Contents.of(weight)) for weight in loading.weights)
    for key, percent in loading.tanks_percent.items():
        if percent:
            yield f"{vessel.tanks[key].name} ({tongue.figure(percent, '%')})", vessel.tanks[key].contents(percent)
    yield from ((vessel.loads[key].name, vessel.loads[key].contents(t)) for key, t in loading.loads_t.items() if t)
