"""Fills a report's template. Everything is escaped, so that a name stays text."""

import datetime
from importlib import metadata

from jinja2 import Environment, PackageLoader, StrictUndefined

from onboard.criteria.as_json import Json
from onboard.grounds.chart import Ground
from onboard.vessel.model import Vessel
from onboard.words.tongue import Tongue


def render(kind: str, tongue: Tongue, vessel: Vessel, ground: Ground, parts: list[Json]) -> str:
    """A report on loading conditions."""
    estimates = {subject: tongue.text(note) for subject, note in vessel.estimates.items()}
    cmo = tongue.number(f"{ground.cmo:g}")
    return fill(kind, tongue, name=vessel.spec.name, vessel=vessel, estimates=estimates, cmo=cmo, parts=parts)


def fill(kind: str, tongue: Tongue, **fields: object) -> str:
    templates = Environment(
        loader=PackageLoader("onboard.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template(f"{kind}.html.j2").render(
        say=tongue.say,
        figure=tongue.figure,
        language=tongue.language,
        made=f"Adriza {metadata.version('adriza')}, {datetime.datetime.now():%Y-%m-%d %H:%M}",
        **fields,
    )
