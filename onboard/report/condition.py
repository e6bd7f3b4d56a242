"""One condition's pages of the condition report."""

from collections.abc import Iterator

from onboard.criteria.as_json import assessment_json
from onboard.criteria.assessment import assess
from onboard.criteria.check import STATE_WORDS
from onboard.criteria.in_words import tables
from onboard.criteria.waves.evaluate import assess_waves
from onboard.grounds.chart import Ground
from onboard.report import drawings
from onboard.report.page import Fields
from onboard.vessel.condition import Condition
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.spaces import Contents
from onboard.words.translator import Translator


def part(translator: Translator, vessel: Vessel, condition: Condition, ground: Ground) -> Fields:
    found = assess(vessel, condition.loading, ground)
    results, mass = assessment_json(found, assess_waves(found), (), translator), found.mass
    total = Contents(
        mass.displacement_t, (mass.lcg_m, mass.tcg_m, mass.kg_m), mass.free_surface_m * mass.displacement_t
    )
    return {
        "name": condition.name,
        "state": found.state,
        "word": translator.text(STATE_WORDS[found.state]),
        "reason": translator.text(found.tightest.in_words()),
        "weights": [*_weights(translator, vessel, condition.loading), (translator.say("Displacement"), total)],
        "tables": tables(translator, results),
        "estimates": results["estimates"].values(),
        "side": drawings.side_view(found),
        "section": drawings.section(found),
        "plots": list(drawings.gz_plots(translator, found)),
    }


def _weights(translator: Translator, vessel: Vessel, loading: Loading) -> Iterator[tuple[str, Contents]]:
    yield translator.say("Lightship"), Contents.of(vessel.lightship)
    yield from ((weight.name, Contents.of(weight)) for weight in loading.weights)
    for key, percent in loading.tanks_percent.items():
        if percent:
            yield f"{vessel.tanks[key].name} ({translator.figure(percent, '%')})", vessel.tanks[key].contents(percent)
    yield from ((vessel.loads[key].name, vessel.loads[key].contents(t)) for key, t in loading.loads_t.items() if t)
