"""What a start takes from the logbook. Whatever is wrong with that, she must start."""

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from onboard.installation.load import Installation
from onboard.json_types.records import AlertRecord
from onboard.logbook.reader import Reader, document
from onboard.logbook.recorder import Memory, Recorder
from onboard.logbook.schema import FILE_NAME, is_damage
from onboard.words.phrases import Phrase

log = logging.getLogger(__name__)

_NOTHING = Phrase("The logbook has nothing of this boat, so this is the first-start loading.")


@dataclass(frozen=True)
class Past:
    recorder: Recorder  # with the loading resumed, or else in doubt
    alerts: list[AlertRecord] = field(default_factory=list)  # oldest first
    is_damaged: bool = False
    was_deleted: bool = False


def recall(
    installation: Installation,
    alert_count: int,
    clock: Callable[[], float] = time.monotonic,
    traces: Iterable[str] = (),
) -> Past:
    """`traces` name the other files that a run leaves in the data folder. This run must not have written them yet."""
    path, vessel = installation.data_dir / FILE_NAME, installation.vessel.spec.id
    try:
        if not path.exists():
            has_run = any(any(path.parent.glob(name)) for name in (f"{path.stem}-*", *traces))
            return Past(Recorder(installation, None, _NOTHING if has_run else None, clock), was_deleted=has_run)
        recorder = Recorder(installation, *_memory(path, vessel), clock)
    except Exception as error:
        why = Phrase("The logbook could not be read ({error}), so this is the first-start loading.", error=str(error))
        return Past(Recorder(installation, None, why, clock), is_damaged=is_damage(error))
    try:
        latest = "kind = 'alert' AND vessel = ? ORDER BY seq DESC LIMIT ?"
        lines = Reader(path).lines(latest, vessel, alert_count)
        return Past(recorder, [line.record for line in lines[::-1] if line.record["kind"] == "alert"])
    except Exception as error:
        log.error("The logbook's past alerts cannot be read: %s", error)
        return Past(recorder, is_damaged=is_damage(error))


def _memory(path: Path, vessel: str) -> tuple[Memory | None, Phrase | None]:
    """Or why there should have been one."""
    for (body,) in Reader(path).rows("SELECT body FROM memory WHERE vessel = ?", vessel):
        return document(body), None
    return None, _NOTHING
