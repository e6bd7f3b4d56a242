"""Sea trials: false green and needless amber, against a true boat that the monitor never sees.

It misses if a twelve-hour trip raises an alarm, or more than two lesser alerts.
"""

import argparse
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from .catalogue import TRIALS
from .ordinary import TRIP
from .run import ROOT, run_trial
from .table import HEADING, row, summary
from .trial import FIRST_SEEDS, Kind

MOST_CAUTIONS = 2


def parser():
    made = argparse.ArgumentParser("python -m bench.trials", description=__doc__)
    add = made.add_argument
    add("names", nargs="*", metavar="NAME", help="trials to run; * stands for any letters. All, if none is given")
    add("--kind", action="append", choices=[kind.value for kind in Kind], help="only this kind; it may be repeated")
    add("--skip", action="append", default=[], metavar="NAME", help="leave these trials out")
    add("--seeds", choices=list(FIRST_SEEDS), default="tuning", help="which range of seeds (default: tuning)")
    add("--count", type=int, default=1, help="seeds for each trial (default: 1)")
    add("--keep", type=Path, metavar="FOLDER", help="copy each run's files and recording there")
    add("--cache", type=Path, default=ROOT / ".trials_cache", metavar="FOLDER", help="where recordings wait for reuse")
    add("--jobs", type=int, default=os.cpu_count(), help="runs at once (default: one for each core)")
    add("--list", action="store_true", help="name the trials, and run none")
    return made


def chosen(arguments):
    def among(name, patterns):
        return any(fnmatch(name, pattern) for pattern in patterns)

    return [
        trial
        for name, trial in TRIALS.items()
        if among(name, arguments.names or ["*"]) and not among(name, arguments.skip)
        if trial.kind in (arguments.kind or list(Kind))
    ]


def run_named(name, *arguments):
    return run_trial(TRIALS[name], *arguments)


def misses(result):
    priorities = [priority for *_, priority in result.shown.alerts]
    return result.name == TRIP and ("alarm" in priorities or len(priorities) > MOST_CAUTIONS)


def main(argv=None):
    arguments = (reader := parser()).parse_args(argv)
    for pattern in (*arguments.names, *arguments.skip):
        if not any(fnmatch(name, pattern) for name in TRIALS):
            reader.error(f"no trial is named {pattern!r}. --list names them all")
    if not (trials := chosen(arguments)):
        reader.error("no trial fits all of these choices")
    if not (1 <= arguments.count <= FIRST_SEEDS["published"] and arguments.jobs >= 1):
        reader.error(f"give --count from 1 to {FIRST_SEEDS['published']}, and --jobs of 1 or more")
    if arguments.list:
        print(*(f"{trial.name:28} {trial.kind:13} {trial.design.name}" for trial in trials), sep="\n")
        return False

    # The long trip is sailed once, unless it is asked for by name.
    runs = [
        (trial.name, FIRST_SEEDS[arguments.seeds] + number)
        for trial in trials
        for number in range(1 if trial.name == TRIP and TRIP not in arguments.names else arguments.count)
    ]
    began_s, results = time.monotonic(), []
    with ProcessPoolExecutor(arguments.jobs) as pool:
        # The long trip starts first and is printed last, so that nothing waits for it.
        folders = arguments.cache.resolve(), arguments.keep
        pending = {run: pool.submit(run_named, *run, *folders) for run in sorted(runs, key=lambda run: run[0] != TRIP)}
        print(HEADING)
        try:
            for run in sorted(runs, key=lambda run: run[0] == TRIP):
                results.append(pending[run].result())
                print(row(results[-1]), flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    hours = sum(result.score.lasted_s for result in results) / 3600
    print(f"\n{summary(results)}\n\n{hours:.1f} hours of recordings in {time.monotonic() - began_s:.0f} s")
    return any(map(misses, results))


if __name__ == "__main__":
    sys.exit(main())
