"""One condition's column of the wheelhouse notice."""

from onboard.advice.limits import limits
from onboard.advice.situation import Situation, Trials
from onboard.criteria.assessment import assess
from onboard.criteria.check import STATE_WORDS
from onboard.grounds.ground import Ground
from onboard.report.page import Fields
from onboard.vessel.condition import Condition
from onboard.vessel.model import Vessel
from onboard.vessel.spaces import Load
from onboard.words.boxes import tonnes
from onboard.words.gear import counted
from onboard.words.phrases import Translatable
from onboard.words.translator import Translator

MOST_CONDITIONS = 6
_ARRIVAL_PERCENT = 10.0


def part(translator: Translator, vessel: Vessel, condition: Condition, ground: Ground) -> Fields:
    now, rows = assess(vessel, condition.loading, ground), []
    for limit in limits(Trials(Situation(now, now.state, _ARRIVAL_PERCENT))):
        load = vessel.loads[limit.feed.removeprefix("loads.")]
        label = (
            translator.say("{name}, lift", name=load.name)
            if load.kind == "hanging"
            else translator.say("{name}, more", name=load.name)
        )
        green, red = (mass_t and translator.text(_amount(load, mass_t)) for mass_t in (limit.green_t, limit.red_t))
        rows.append({"label": label, "green": green, "red": red})
    stability = now.stability
    return {
        "name": condition.name,
        "state": now.state,
        "word": translator.text(STATE_WORDS[now.state]),
        "catch_t": sum(mass_t for key, mass_t in condition.loading.loads_t.items() if vessel.loads[key].is_catch),
        "limits": rows,
        "snag": now.snag,
        "sea_m": stability.wolfson.limiting_hs_m if stability else None,
        "freeboard_m": stability.freeboard_m if stability else None,
        "period_s": stability.form.roll_period_s(stability.calm.gm_m)
        if stability and stability.calm.gm_m > 0
        else None,
    }


def _amount(load: Load, mass_t: float) -> Translatable:
    return counted(load.unit, int(mass_t / load.unit_t + 1e-6)) if load.unit else tonnes(mass_t)
