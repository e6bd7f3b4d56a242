"""Runs one trial: makes or finds its recording, puts it through `adriza replay`, and scores what comes out."""

import hashlib
import json
import shutil
import subprocess
import sys
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from functools import cache
from pathlib import Path

from sim.instruments import BEGINS
from sim.voyage import TrueLog, Voyage

from .score import Score, Shown, score
from .trial import OPENING_S, Kind
from .watched import RECORDING, WatchedVoyage

ROOT = Path(__file__).parents[2]
TRUTH, RECORDS = "truth.json", "records.jsonl"
# All that decides a recording and its truth, beside the scenario.
_OF_THE_PRODUCT = "criteria", "files", "grounds", "hydrostatics", "physics.py", "vessel"
_SOURCES = "sim", "config", *(f"onboard/{name}" for name in _OF_THE_PRODUCT)


@dataclass(frozen=True)
class Result:
    name: str
    kind: Kind
    seed: int
    outfit: object
    truth: TrueLog
    shown: Shown
    score: Score


def run_trial(trial, seed, cache_dir, keep_in=None):
    scenario, folder = trial.scenario(seed), cache_dir / f"{trial.name}-{seed}"
    if scenario.is_watched:
        truth, shown = watch(folder, scenario, trial.own_seed(seed), cache_dir / "data")
    else:
        truth, shown = record(folder, scenario, trial.own_seed(seed), cache_dir / "data"), replay(folder)
    if keep_in:
        shutil.copytree(folder, keep_in / folder.name, dirs_exist_ok=True)
    scored = score(truth, shown) if trial.kind is Kind.ORDINARY else score(truth, shown, OPENING_S)
    return Result(trial.name, trial.kind, seed, scenario.outfit, truth, shown, scored)


def watch(folder, scenario, seed, data_dir):
    """Gives the truth and what was shown. Her crew see the replay as it goes, so it need not be run again."""
    voyage = WatchedVoyage(folder, scenario, seed, data_dir=data_dir)
    records = [each for step in voyage.steps() for each in step]
    (folder / RECORDS).write_text("".join(f"{json.dumps(each)}\n" for each in records))
    (folder / TRUTH).write_text(json.dumps({"made_from": None, **asdict(voyage.log)}))
    return voyage.log, shown_in(records)


def record(folder, scenario, seed, data_dir):
    """Gives the truth. A recording is used again, unless what made it has changed."""
    made_from = hashlib.sha256(f"{_sources_digest()} {seed} {scenario!r} {data_dir}".encode()).hexdigest()
    if (folder / TRUTH).exists() and (folder / RECORDING).exists():
        kept = json.loads((folder / TRUTH).read_text())
        if kept.pop("made_from") == made_from:
            truth = TrueLog(**kept)
            return replace(truth, margins=list(map(tuple, truth.margins)))
    (folder / TRUTH).unlink(missing_ok=True)  # so that a run cut short leaves nothing to be trusted
    voyage = Voyage(folder, scenario, seed, data_dir=data_dir)
    with (folder / RECORDING).open("w") as file:
        file.writelines(voyage.lines())
    (folder / TRUTH).write_text(json.dumps({"made_from": made_from, **asdict(voyage.log)}))
    return voyage.log


def replay(folder):
    command = [sys.executable, "-m", "onboard", "replay", folder / "monitor.toml", "--recording", folder / RECORDING]
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if done.returncode:
        raise RuntimeError(f"adriza replay failed on {folder}:\n{done.stderr}")
    (folder / RECORDS).write_text(done.stdout)
    return shown_in(map(json.loads, done.stdout.splitlines()))


def shown_in(records):
    states, alerts = [], []
    for each in records:
        time_s = (datetime.fromisoformat(each["time"]) - BEGINS).total_seconds()
        if each["kind"] == "state":
            states.append((time_s, each["state"]))
        elif each["kind"] == "alert" and each["state"] == "active":
            alerts.append((time_s, each["key"], each["priority"]))
    return Shown(states, alerts)


@cache
def _sources_digest():
    paths = sorted(path for name in _SOURCES for path in (ROOT / name, *(ROOT / name).rglob("*")))
    kinds = ".py", ".toml", ".csv", ".geojson"
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths if path.suffix in kinds)).hexdigest()
