"""One condition's pages of the condition report."""

from collections.abc import Iterator

from onboard.criteria.as_json import assessment_json
from onboard.criteria.assessment import assess
from onboard.criteria.check import STATE_WORDS
from onboard.criteria.in_words import tables
from onboard.criteria.waves.evaluate import assess_waves
from onboard.grounds.ground import Ground
from onboard.report import drawings
from onboard.report.page import Fields
from onboard.vessel.condition import Condition
from onboard.vessel.model import ICE, Loading, Vessel
from onboard.vessel.spaces import Contents
from onboard.words.phrases import Figure, Phrase, Translatable, listed
from onboard.words.translator import Translator


def part(translator: Translator, vessel: Vessel, condition: Condition, ground: Ground) -> Fields:
    found = assess(vessel, condition.loading, ground)
    results, mass = assessment_json(found, assess_waves(found), (), translator), found.mass
    total = Contents(
        mass.displacement_t, (mass.lcg_m, mass.tcg_m, mass.kg_m), mass.free_surface_m * mass.displacement_t
    )
    estimates = list(results["estimates"].values())
    if condition.taken_open:
        estimates.append(
            translator.say("Not in the condition, so taken as open: {names}.", names=listed([*condition.taken_open]))
        )
    return {
        "name": condition.name,
        "state": found.state,
        "word": translator.text(STATE_WORDS[found.state]),
        "reason": translator.text(found.tightest.in_words()),
        "weights": [*_weights(translator, vessel, condition.loading), (translator.say("Displacement"), total)],
        "tables": tables(translator, results),
        "estimates": estimates,
        "side": drawings.side_view(found),
        "section": drawings.section(found),
        "plots": list(drawings.gz_plots(translator, found)),
    }


def _weights(translator: Translator, vessel: Vessel, loading: Loading) -> Iterator[tuple[str, Contents]]:
    yield translator.say("Lightship"), Contents.of(vessel.lightship)
    yield from ((weight.name, Contents.of(weight)) for weight in loading.weights)
    for feed, contents in vessel.aboard(loading):
        if contents.mass_t or contents.free_surface_t_m:
            yield _name(translator, vessel, loading, feed), contents


def _name(translator: Translator, vessel: Vessel, loading: Loading, feed: str) -> str:
    (group, _, key), amount = feed.partition("."), loading.amounts[feed]
    name: Translatable
    how: Translatable = ""
    if group == "tanks":
        name, how = vessel.tanks[key].name, Figure(amount, "%")
    elif group == "bilges":
        name, how = vessel.bilges[key].name, Figure(amount, "m")
    elif group == "valves":
        name, how = vessel.switches[feed].name, Phrase("open")
    elif feed == ICE:
        name, how = Phrase("Ice"), ("×", Figure(amount, "", 1))
    else:
        name = (load := vessel.loads[key]).name
        if load.unit:
            how = Figure(amount / load.unit_t, "", 1), "×", Figure(load.unit_t, "t")
        elif loading.is_on(f"loose.{key}"):
            how = Phrase("loose")
    return f"{translator.text(name)} ({translator.text(how)})" if how else translator.text(name)
