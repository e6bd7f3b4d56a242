"""The results as text: a line for each run, and a sum for each kind of trial."""

from .trial import BARE, Kind

_ROW = "{:27} {:>4} {:>6} {:>5} {:>7} {:>7} {:>6} {:>6} {:>7} {:>5}  {}"
_SUM = "{:13} {:>5} {:>6} {:>11} {:>11} {:>7} {:>8} {:>6} {:>10} {:>6} {:>7}"
HEADING = "\n".join(
    [
        _ROW.format("", "", "", "fails", "false", "amber", "", "lead", "noticed", "", "").rstrip(),
        _ROW.format("trial", "seed", "sensor", "min", "green", "%", "sounds", "min", "min", "eased", "alerts; advice"),
    ]
)


def row(result):
    score, outfit = result.score, result.outfit
    remarks = [", ".join(dict.fromkeys(key for _, key, _ in result.shown.alerts))]
    if result.truth.capsized_s is not None:
        remarks.append(f"capsized at {_minutes(result.truth.capsized_s)} min")
    if score.advice_margins:
        margins = "margin {:.2f} to {:.2f}".format(*(max(margin, -9.99) for margin in score.advice_margins))
        remarks.append(f"{'HARM' if score.advice_harmed else 'followed'}, {margins}: {result.truth.advice}")
    if outcome := result.truth.outcome:
        remarks.append(_told(outcome))
    return _ROW.format(
        result.name,
        result.seed,
        f"{outfit.attitude_hz}{'h' * outfit.heave}{'w' * outfit.anemometer}",
        _minutes(score.fails_s),
        _minutes(score.false_green_s),
        _percent(score.needless_amber_s, score.ordinary_s),
        score.needless_sounds,
        _minutes(score.lead_s),
        _minutes(score.noticed_s),
        "yes" if score.eased else "",
        "; ".join(filter(None, remarks)),
    ).rstrip()


def summary(results):
    lines = [
        _SUM.format("", "", "she", "runs with", "false green", "worst", "needless", "", "sounded", "", "advice"),
        _SUM.format(
            "kind",
            "runs",
            "fails",
            "false green",
            "in all, min",
            "min",
            "amber %",
            "sounds",
            "in time",
            "eased",
            "harmed",
        ),
    ]
    for kind in Kind:
        if scores := [result.score for result in results if result.kind is kind]:
            lines.append(_SUM.format(kind, *_sums(scores)))
    lines.append(_SUM.format("all", *_sums([result.score for result in results])))
    losses = [result for result in results if result.truth.outcome]
    lines += _counts("with their sensors", [each for each in losses if not each.name.endswith(BARE)])
    lines += _counts("with only a GPS and an inclinometer", [each for each in losses if each.name.endswith(BARE)])
    return "\n".join(lines)


def _told(outcome):
    if not outcome.warned:
        return outcome.fate.upper()
    heard = f"{', '.join(outcome.alerts)} with {_minutes(outcome.to_spare_s)} min to spare"
    return f"{outcome.fate.upper()}, margin {max(outcome.margin, -9.99):.2f}: on {heard}: {', '.join(outcome.deeds)}"


def _counts(how, results):
    if not results:
        return []
    outcomes, misses = [result.truth.outcome for result in results], {}
    for result in results:
        if not result.truth.outcome.saved:
            misses.setdefault(result.truth.outcome.fate, []).append(f"{result.name.removesuffix(BARE)} ({result.seed})")
    warned, saved = sum(each.warned for each in outcomes), sum(each.saved for each in outcomes)
    return [
        f"\nLosses {how}: warned in time in {warned} of {len(results)} runs, and saved in {saved}",
        *(f"  {fate}: {', '.join(names)}" for fate, names in misses.items()),
    ]


def _sums(scores):
    false_green_s, advised = [each.false_green_s for each in scores], [each for each in scores if each.advice_margins]
    return (
        len(scores),
        sum(each.fails_s is not None for each in scores),
        sum(map(bool, false_green_s)),
        _minutes(sum(false_green_s)),
        _minutes(max(false_green_s)),
        _percent(sum(each.needless_amber_s for each in scores), sum(each.ordinary_s for each in scores)),
        sum(each.needless_sounds for each in scores),
        sum(each.lead_s is not None and each.lead_s >= 0 for each in scores),
        sum(each.eased for each in scores),
        f"{sum(each.advice_harmed for each in advised)} of {len(advised)}" if advised else "-",
    )


def _minutes(seconds):
    return "-" if seconds is None else f"{seconds / 60:.1f}"


def _percent(part_s, whole_s):
    return f"{100 * part_s / whole_s:.1f}" if whole_s else "-"
