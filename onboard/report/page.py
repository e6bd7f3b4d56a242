"""Fills a report's template. Everything is escaped, so that a name stays text."""

import datetime
from importlib import metadata
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from onboard.grounds.ground import Ground
from onboard.vessel.model import Vessel
from onboard.words.translator import Translator

Fields = dict[str, Any]  # for a template


def render(
    kind: str, translator: Translator, vessel: Vessel, ground: Ground, parts: list[Fields], **more: object
) -> str:
    """A report on loading conditions."""
    estimates = {subject: translator.text(note) for subject, note in vessel.estimates.items()}
    cmo = translator.number(f"{ground.cmo:g}")
    return fill(
        kind, translator, name=vessel.spec.name, vessel=vessel, estimates=estimates, cmo=cmo, parts=parts, **more
    )


def fill(kind: str, translator: Translator, **fields: object) -> str:
    templates = Environment(
        loader=PackageLoader("onboard.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template(f"{kind}.html.j2").render(
        say=translator.say,
        figure=translator.figure,
        digits=translator.number,
        language=translator.language,
        made=f"Adriza {metadata.version('adriza')}, {datetime.datetime.now():%Y-%m-%d %H:%M}",
        **fields,
    )
