"""Sails a scenario: writes the boat's files and her recording, and keeps the truth that the monitor never sees."""

import random
import re
import shutil
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from json import dumps
from pathlib import Path

from .boat import Boat
from .fleet import FIRST_CONDITION
from .instruments import BEGINS, TICK_S, TICKS_A_SECOND, Instruments
from .outfit import monitor_file
from .rescue import Outcome, Rescue
from .story import Json, Scenario, Story

_TICKS_A_SCENE_STEP = 5
_CAPSIZED_DEG = 80.0
_FREEBOARD_READ_WITHIN_M = 0.01


@dataclass
class TrueLog:
    """Times are seconds from the start of the recording."""

    margins: list[tuple[float, float]] = field(default_factory=list)  # each from its time until the next
    ends_s: float = 0.0
    capsized_s: float | None = None
    advice: str | None = None  # that the crew followed
    followed_s: float | None = None
    outcome: Outcome | None = None  # of the chain of a loss


class Voyage:
    def __init__(
        self, folder: Path, scenario: Scenario, seed: int = 0, hurry: float | None = None, data_dir: Path | None = None
    ) -> None:
        """Voyages that share a `data_dir` work out the tables of a hull only once."""
        self.monitor_path = _write_files(folder, scenario, hurry, data_dir := data_dir or folder / "data")
        self.boat = Boat(data_dir / "cache", scenario.design, folder)
        self.story, self.log = Rescue(scenario, self.boat) if scenario.chain else Story(scenario), TrueLog()
        self._draw = random.Random(seed)
        self.instruments = Instruments(self.boat, with_broker=False, seed=seed, outfit=scenario.outfit)

    def lines(
        self, screen: Callable[[], Json | None] = lambda: None, sounds: Callable[[], Collection[str]] = tuple
    ) -> Iterator[str]:
        """The recording. A crew that heeds alerts listens and looks once a second, so its reader must keep up."""
        story, tick, seen = self.story, 0, None
        while not story.finished:
            seconds, tenths = divmod(tick, TICKS_A_SECOND)
            if not tenths:
                clock = f"{BEGINS + timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%S}"
                story.hear(sounds())
                seen = screen() if tick and story.watches_the_screen else None
            stamp, is_step = f"{clock}.{tenths}00Z ", tick % _TICKS_A_SCENE_STEP == 0
            if is_step and tick:
                for entry in story.advance(_TICKS_A_SCENE_STEP * TICK_S, seen):
                    yield f"{stamp}! {dumps(self._with_reading(entry))}\n"
            output = self.instruments.play(tick, story.truth)
            if is_step:
                self._note(tick / TICKS_A_SECOND)
            for line in (*output.sentences, output.scale) if output.scale else output.sentences:
                yield f"{stamp}{line.decode().rstrip()}\n"
            tick += 1
        if isinstance(story, Rescue):
            self.log.outcome = story.outcome(capsized=self.log.capsized_s is not None)

    def _with_reading(self, entry: Json) -> Json:
        """A story says when her freeboard is read, and the true boat says what it is."""
        if entry["do"] != "freeboard":
            return entry
        error_m = self._draw.uniform(-1, 1) * _FREEBOARD_READ_WITHIN_M
        return {"freeboard_m": round(self.boat.afloat(self.story.truth).freeboard_m + error_m, 2), **entry}

    def _note(self, now_s: float) -> None:
        log, motion, followed = self.log, self.instruments.motion, self.story.followed
        if not log.margins or log.margins[-1][1] != motion.afloat.margin:
            log.margins.append((now_s, motion.afloat.margin))
        if log.capsized_s is None and abs(motion.heel_deg) > _CAPSIZED_DEG:
            log.capsized_s = now_s
        if followed:
            log.advice, log.followed_s = followed["text"], self.story.followed_at_s
        log.ends_s = now_s


def _write_files(folder: Path, scenario: Scenario, hurry: float | None, data_dir: Path) -> Path:
    """Gives the monitor file. The first loading has her tanks and loads as they truly are, and her doors shut."""
    folder.mkdir(parents=True, exist_ok=True)
    source = scenario.design.folder
    for path in source.glob("*.csv"):
        shutil.copyfile(path, folder / path.name)
    vessel = _with_tables((source / "vessel.toml").read_text(encoding="utf-8"), scenario.added_to_vessel)
    (folder / "vessel.toml").write_text(vessel, encoding="utf-8")

    _, first_weight, weights = (source / FIRST_CONDITION).read_text(encoding="utf-8").partition("[[weights]]")
    shut = [
        f"{feed} = {{ open = false }}\n" for feed in re.findall(r"^\[((?:doors|valves)\.\w+)\]", vessel, re.MULTILINE)
    ]
    amounts = [
        f"{feed} = {{ {'percent' if feed.startswith('tanks.') else 'mass_t'} = {float(amount)} }}\n"
        for feed, amount in scenario.start.amounts.items()
        if feed.startswith(("tanks.", "loads.")) and re.search(rf"^\[{feed}\]", vessel, re.MULTILINE)
    ]
    (folder / FIRST_CONDITION).write_text("".join([*amounts, *shut, first_weight, weights]), encoding="utf-8")

    settings = monitor_file(Path("vessel.toml"), Path("/dev/nmea"), Path("/dev/scale"), None, scenario.outfit, hurry)
    (path := folder / "monitor.toml").write_text(f"{settings}\ndata_dir = {dumps(str(data_dir))}\n", encoding="utf-8")
    return path


def _with_tables(toml: str, added: str) -> str:
    for table in re.split(r"^(?=\[)", added, flags=re.MULTILINE):
        heading = table.partition("\n")[0] + "\n"
        is_there = re.fullmatch(r"\[[\w.]+\]\n", heading) and heading in toml
        toml = toml.replace(heading, table.rstrip() + "\n") if is_there else toml + table
    return toml
