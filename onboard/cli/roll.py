"""`adriza roll`."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from onboard.files.errors import InputError

if TYPE_CHECKING:
    from onboard.roll.recorded import Recorded
    from onboard.roll.trace import NoEstimate
    from onboard.vessel.model import Vessel

commands = typer.Typer()


@commands.command()
def roll(
    vessel: Annotated[Path, typer.Argument(metavar="VESSEL", help="The vessel file.")],
    recording: Annotated[Path, typer.Argument(metavar="RECORDING", help="Anything that adriza decode reads.")],
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object.")] = False,
    condition: Annotated[Path | None, typer.Option(help="What was aboard, to compare with.")] = None,
    harbour: Annotated[bool, typer.Option("--harbour", help="A roll test: find her roll factor and damping.")] = False,
    gm: Annotated[float | None, typer.Option(metavar="M", help="Her GM, in place of --condition.")] = None,
    source: Annotated[str | None, typer.Option(help="The sensor, as adriza decode names it.")] = None,
    rate: Annotated[float | None, typer.Option(metavar="HZ", help="Samples a second, if it has no times.")] = None,
) -> None:
    """Her roll period and GM from a recording. Exit status 0 even where there is no sound estimate."""
    from onboard.cli.progress import progress
    from onboard.roll.recorded import read_roll
    from onboard.vessel.condition import read_condition
    from onboard.vessel.reader import read_vessel

    for option, value, most in (("--rate", rate, 1000), ("--gm", gm, 10)):
        if value is not None and not 0.01 <= value <= most:
            raise InputError(option, f"{value:g} is out of range. Give 0.01 to {most}.")
    with progress(f"Reading {vessel} and {recording}"):
        boat = read_vessel(vessel)
        recorded = read_roll(recording, source, rate)
    if harbour and gm is None and (condition is None or (boat.tests and boat.tests[-1].kind == "roll")):
        fix = "Give --condition, or --gm from an inclining test if her lightship itself comes from a roll test."
        raise InputError("--harbour", f"a roll factor needs her true GM. {fix}")
    if condition and gm is None:
        if (calm := boat.floats(boat.weigh(read_condition(condition, boat).loading))) is None or calm.gm_m <= 0:
            raise InputError(condition, "so loaded she has no GM. Check that it is what was aboard.")
        gm = calm.gm_m
    if harbour and gm:
        _harbour_test(boat, recording, recorded, gm, as_json)
    else:
        _at_sea(boat, recorded, gm, as_json)


def _at_sea(boat: "Vessel", recorded: "Recorded | NoEstimate", computed_m: float | None, as_json: bool) -> None:
    from onboard.cli.progress import progress
    from onboard.roll.comparison import Comparison
    from onboard.roll.meter import NO_ESTIMATE_WORDS, Measured, knows_her_factor, measured_json
    from onboard.roll.recorded import Recorded, windows
    from onboard.vessel.lightship import roll_factor

    with progress("Fitting her roll"):
        found = list(windows(recorded, boat.spec)) if isinstance(recorded, Recorded) else [(0.0, recorded)]
    comparison = Comparison()
    for _, fit in found:
        if computed_m and isinstance(fit, Measured):
            comparison.take(fit, computed_m)
    found = [(ends_s, each.shown if isinstance(each, Measured) else each) for ends_s, each in found]
    estimates = [each for _, each in found if isinstance(each, Measured)]
    is_compared = computed_m and (estimates or comparison.lowered_m)
    if as_json:
        compared = {
            "computed_gm_m": computed_m,
            "is_tender": bool(comparison.lowered_m) if is_compared else None,
        }
        each_window = [{"ends_s": ends_s, **measured_json(each)} for ends_s, each in found]
        latest = measured_json(estimates[-1] if estimates else found[-1][1])
        print(json.dumps({**latest, **compared, "windows": each_window}, allow_nan=False))
        return
    for ends_s, each in found:
        if isinstance(each, Measured):
            interval = f"({each.gm_low_m:.2f} to {each.gm_high_m:.2f})"
            said = f"period {each.period_s:.2f} s, GM {each.gm_m:.2f} m {interval}, mean heel {each.heel_deg:+z.1f}°"
        else:
            said = f"no estimate. {NO_ESTIMATE_WORDS[each].message}"
        print(f"To {ends_s / 60:5.1f} min: {said}")
    if estimates and not knows_her_factor(boat.spec):
        print(f"Her roll factor is assumed to be {roll_factor(boat.spec):.2f}. Measure it with --harbour.")
    if is_compared:
        tender = "She is more tender than that: look for water or unrecorded weight."
        print(
            f"Her loading gives {computed_m:.2f} m.",
            tender if comparison.lowered_m else "Her roll does not prove it less.",
        )


def _harbour_test(boat: "Vessel", path: Path, recorded: "Recorded | NoEstimate", gm_m: float, as_json: bool) -> None:
    from onboard.roll.decay import find_decay
    from onboard.roll.meter import NO_ESTIMATE_WORDS
    from onboard.roll.recorded import Recorded

    if not isinstance(recorded, Recorded):
        raise InputError(path, NO_ESTIMATE_WORDS[recorded].message)
    if (decay := find_decay(recorded.samples)) is None:
        fix = (
            "Roll her to 3° or more, with slack lines and 5 samples a second or more, then let her be until she "
            "is still."
        )
        raise InputError(path, f"no roll in it dies away by itself. {fix}")
    factor = decay.period_s * math.sqrt(gm_m) / boat.spec.beam_m
    if not 0.4 <= factor <= 1.5:
        raise InputError(path, f"{decay.period_s:.2f} s at a GM of {gm_m:.2f} m fits no boat of her beam. Check both.")
    damping = {"linear_per_s": round(decay.linear_per_s, 4), "quadratic_per_rad": round(decay.quadratic_per_rad, 3)}
    if as_json:
        print(json.dumps({"period_s": decay.period_s, "gm_m": gm_m, "factor": factor, "damping": damping}))
        return
    print(f"Her period is {decay.period_s:.2f} s at a GM of {gm_m:.2f} m, from {decay.rolls:g} free rolls.")
    print(f"Put these under [roll] in the vessel file:\n\nfactor = {factor:.3f}")
    print(f"damping = {{ {', '.join(f'{key} = {value}' for key, value in damping.items())} }}")
