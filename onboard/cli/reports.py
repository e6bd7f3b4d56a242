"""`adriza report`."""

from pathlib import Path
from typing import Annotated

import typer

from onboard.cli.logbook import Since, Source, TripNumber, Until
from onboard.files.errors import InputError
from onboard.words.translator import Language, Translator

commands = typer.Typer(help="Printable pages, each one HTML file.", no_args_is_help=True)
_Vessel = Annotated[Path, typer.Argument(metavar="VESSEL", help="The vessel file.")]
_Conditions = Annotated[
    list[Path] | None, typer.Argument(metavar="[CONDITION]...", help="By default, all those beside the vessel file.")
]
_Output = Annotated[Path, typer.Option("--output", "-o", help="The file to write.")]
_Language = Annotated[Language, typer.Option(help="Galician, Spanish or English.")]
_Cmo = Annotated[float, typer.Option(help="The CMO to judge by.")]


@commands.command()
def notice(
    vessel: _Vessel,
    conditions: _Conditions = None,
    output: _Output = Path("notice.html"),
    language: _Language = "en",
    cmo: _Cmo = 1.1,
) -> None:
    """One page for the wheelhouse: what she can take and lift in each condition."""
    _write("notice", vessel, conditions, output, language, cmo)


@commands.command()
def condition(
    vessel: _Vessel,
    conditions: _Conditions = None,
    output: _Output = Path("condition.html"),
    language: _Language = "en",
    cmo: _Cmo = 1.1,
    grounds: Annotated[Path | None, typer.Option(help="A grounds file to draw in place of Galicia's.")] = None,
) -> None:
    """Her weights, waterline, GZ curves and criteria in each condition; then her hull, book and grounds as read."""
    _write("condition", vessel, conditions, output, language, cmo, grounds)


@commands.command()
def trip(
    source: Source,
    number: TripNumber = None,
    since: Since = None,
    until: Until = None,
    output: _Output = Path("trip.html"),
    language: _Language = "en",
) -> None:
    """A trip from the logbook, by default the latest: her track, margins, alerts and entries."""
    from onboard.cli.logbook_options import chosen, opened
    from onboard.report.trip import trip_page

    _check_name(output)
    with opened(source) as reader:
        _save(output, trip_page(reader, chosen(reader, number, since, until), Translator(language)))


def _write(
    kind: str,
    path: Path,
    condition_paths: list[Path] | None,
    output: Path,
    language: Language,
    cmo: float,
    grounds: Path | None = None,
) -> None:
    from onboard.cli.assess import ground_from_options
    from onboard.cli.progress import progress
    from onboard.grounds.chart import read_chart
    from onboard.report import condition, notice, page
    from onboard.report.understood import understood
    from onboard.vessel.condition import read_condition
    from onboard.vessel.folder import conditions_beside
    from onboard.vessel.reader import read_vessel

    chart = read_chart(grounds)
    ground, translator = ground_from_options(chart, cmo, None, None), Translator(language)
    _check_name(output)
    with progress(f"Reading {path}"):
        vessel = read_vessel(path)
    conditions = [read_condition(each, vessel) for each in condition_paths or conditions_beside(path)]
    if kind == "notice" and not conditions:
        raise InputError(path, "there is no condition file beside it. Name one.")
    if kind == "notice" and len(conditions) > notice.MOST_CONDITIONS:
        raise InputError(path, f"one page holds {notice.MOST_CONDITIONS} conditions. Name those that you want.")
    parts = []
    for number, each in enumerate(conditions, 1):
        with progress(f"Assessing {each.name} ({number} of {len(conditions)})"):
            parts.append((notice if kind == "notice" else condition).part(translator, vessel, each, ground))
    more = {"understood": understood(translator, vessel, chart)} if kind == "condition" else {}
    _save(output, page.render(kind, translator, vessel, ground, parts, **more))


def _check_name(output: Path) -> None:
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(output, "a report is HTML. Give a name that ends in .html.")


def _save(output: Path, html: str) -> None:
    try:
        output.write_text(html, encoding="utf-8")
    except OSError as error:
        raise InputError(output, f"cannot be written ({error.strerror}). Give another --output.") from None
    print(f"Wrote {output}. Open it in a browser to print it.")
