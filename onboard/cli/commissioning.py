"""The installer's commands for a boat's files."""

import datetime
import sys
from pathlib import Path
from typing import Annotated

import typer

from onboard.files.errors import InputError

commands = typer.Typer()
_PREFIXES = {"heading": "", "fact": "  ", "assumed": "  Assumed: ", "doubt": "  CHECK: ", "differs": "! "}


def _flag(metavar: str, text: str) -> object:
    return typer.Option(metavar=metavar, help=text, show_default=False)


@commands.command()
def init(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(help="Where her files go.")] = Path(),
    name: Annotated[str | None, _flag("TEXT", "Her name.")] = None,
    lpp: Annotated[str | None, _flag("M", "Length between perpendiculars.")] = None,
    beam: Annotated[str | None, _flag("M", "Beam.")] = None,
    depth: Annotated[str | None, _flag("M", "Depth amidships, from the baseline to the deck.")] = None,
    speed: Annotated[str | None, _flag("KN", "Service speed.")] = None,
    hull: Annotated[str | None, _flag("FILE", "Her shape: STL, OBJ, PLY, VRML, 3dm, GHS or offsets.")] = None,
    hydrostatics: Annotated[str | None, _flag("FILE", "Or her book's hydrostatic table,")] = None,
    cross_curves: Annotated[str | None, _flag("FILE", "with its KN table")] = None,
    flooding_angles: Annotated[str | None, _flag("FILE", "and its flooding angles.")] = None,
    lightship: Annotated[str | None, _flag("T", "With a shape or a book: her lightship weight,")] = None,
    lcg: Annotated[str | None, _flag("M", "its centre forward of the aft perpendicular,")] = None,
    vcg: Annotated[str | None, _flag("M", "and above the baseline.")] = None,
    form: Annotated[str | None, _flag("round|chine|flat", "With no papers: her bilge,")] = None,
    keel: Annotated[str | None, _flag("M", "how much of her depth is keel or skeg,")] = None,
    freeboard: Annotated[str | None, _flag("M", "her freeboard amidships,")] = None,
    freeboard_aft: Annotated[str | None, _flag("M", "at the stern")] = None,
    freeboard_forward: Annotated[str | None, _flag("M", "and at the bow,")] = None,
    roll_period: Annotated[str | None, _flag("S", "and her roll period, with full fuel and an empty hold.")] = None,
    fuel: Annotated[str | None, _flag("L", "Fuel capacity.")] = None,
    hold: Annotated[str | None, _flag("T", "What her hold takes.")] = None,
    lift: Annotated[str | None, _flag("T", "What her block can lift.")] = None,
    block_height: Annotated[str | None, _flag("M", "The block above the deck,")] = None,
    block_reach: Annotated[str | None, _flag("M", "and to starboard of the centreline.")] = None,
    bulwark: Annotated[str | None, _flag("M", "Bulwark height.")] = None,
    opening: Annotated[str | None, _flag("M", "The lowest opening above the deck.")] = None,
    language: Annotated[str | None, _flag("gl|es|en", "The skipper's language.")] = None,
    bilge: Annotated[str | None, _flag("M", "The length of her engine room, which could flood; 0 for none.")] = None,
    hatch: Annotated[str | None, _flag("M|none", "The sill of a hatch that can be shut, above the deck.")] = None,
    no_input: Annotated[bool, typer.Option("--no-input", help="Ask nothing: take the usual answers.")] = False,
) -> None:
    """Starts a new boat's files. It asks for whatever the flags leave out."""
    from onboard.commissioning.first_files import NAMES, whole_or_nothing, write_files
    from onboard.commissioning.interview import interview

    def ask(question: str) -> str | None:
        try:
            return None if no_input else input(question)
        except EOFError:
            print()
            return None

    with whole_or_nothing(folder):
        write_files(folder, interview(context.params, ask, print))
        try:
            check([folder / name for name in NAMES[:2]])
        except typer.Exit:
            print("No file was kept. Mend that, and run adriza init again.", file=sys.stderr)
            raise
    print(f"\nWrote {', '.join(NAMES)} in {folder.absolute()}.")
    print(f"Next: measure what {NAMES[0]} marks MEASURE, and start her with: adriza run {folder / NAMES[2]}")


@commands.command()
def check(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Vessel, condition, monitor, grounds or table.")
    ],
    vessel: Annotated[Path | None, typer.Option(help="A condition's boat, if not the vessel.toml beside it.")] = None,
) -> None:
    """Says what is wrong with each file, or what was understood. Exit status 1 if we differ from her book."""
    from onboard.cli.progress import progress
    from onboard.commissioning import checking

    problems: dict[str, None] = {}
    differing = 0
    for path in files:
        remarks: list[checking.Remark] = []
        try:
            with progress(f"Reading {path}"):
                remarks.extend(checking.check(path, vessel))
        except InputError as error:
            problems[str(error)] = None
        for remark in remarks:
            print(_PREFIXES[remark.kind] + remark.text)
        differing += sum(remark.kind == "differs" for remark in remarks)
    if differing:
        print(f"The {differing} marked ! are further from her book than MSC.1/Circ.1229 allows.")
    if problems:
        print(*problems, sep="\n", file=sys.stderr)
    if problems or differing:
        raise typer.Exit(2 if problems else 1)


@commands.command("lightship")
def harbour_test(
    vessel: Annotated[Path, typer.Argument(metavar="VESSEL", help="The vessel file.")],
    roll_period: Annotated[str | None, _flag("S", "A roll test: seconds for one whole roll.")] = None,
    shift: Annotated[
        list[str] | None,
        _flag("T·M:DEG", "An inclining test: a moment and the heel it gave, + to starboard. Repeat it."),
    ] = None,
    freeboard: Annotated[str | None, _flag("M", "Amidships, mean of both sides.")] = None,
    draught: Annotated[str | None, _flag("M", "Or amidships, from the baseline.")] = None,
    trim: Annotated[str | None, _flag("M", "Forward less aft draught.")] = None,
    list_deg: Annotated[str | None, typer.Option("--list", metavar="DEG", help="Her list before the test.")] = None,
    aboard: Annotated[Path | None, _flag("CONDITION", "What was aboard, test weights and people included.")] = None,
    date: Annotated[datetime.datetime | None, typer.Option(formats=["%Y-%m-%d"], help="If not today.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Leave the file as it is.")] = False,
) -> None:
    """Adds an inclining or roll test to the vessel file, and shows how her lightship has grown."""
    from onboard.cli.progress import progress
    from onboard.commissioning import harbour_tests
    from onboard.vessel.reader import read_vessel

    is_test = any((roll_period, shift, freeboard, draught, trim, list_deg, aboard))
    if is_test and not (bool(roll_period) != bool(shift) and bool(freeboard) != bool(draught) and aboard):
        raise InputError(
            "adriza lightship", "a test needs --roll-period or --shift, --freeboard or --draught, and --aboard."
        )
    flags = {
        "freeboard_m": freeboard,
        "draught_m": draught,
        "trim_m": trim,
        "list_deg": list_deg,
        "roll_period_s": roll_period,
    }
    test = {key: _figure(text) for key, text in flags.items() if text}
    inclining = [[_figure(part) for part in each.partition(":")[::2]] for each in shift or ()]
    with progress(f"Reading {vessel}"):
        boat = read_vessel(vessel)
        if aboard:
            if trim is None and boat.basis != "estimate":
                print(
                    "No --trim was given, so she is taken to trim as her file says. If not, her weight and GM are off."
                )
            weights = harbour_tests.aboard(boat, aboard, print)
            day = date.date() if date else datetime.date.today()
            boat = harbour_tests.add_test(
                vessel, {"date": day, **test, "inclining": inclining or None, **weights}, not dry_run
            )
    print(*(list(harbour_tests.growth(boat)) or [f"No tests yet. As stated: {boat.lightship.mass_t:g} t."]), sep="\n")
    if aboard and not dry_run:
        print(f"Saved in {vessel}. A running daemon takes it up by itself.")


def _figure(text: str) -> float:
    from onboard.commissioning.interview import number

    try:
        return number(-1e6, 1e6)(text)
    except ValueError:
        raise InputError("adriza lightship", f"{text!r} is not a number. Write a shift like 2.4:1.9.") from None
