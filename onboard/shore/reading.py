"""Reads what the fleet view is to show. It runs on one thread, apart from the screen's."""

from dataclasses import dataclass, field
from itertools import islice

from onboard.files.errors import InputError
from onboard.shore import history
from onboard.shore.database import Database, UnavailableError
from onboard.shore.fleet import Boat, Fleet, boat, fleet
from onboard.shore.opening import connect
from onboard.telemetry.messages import Json


@dataclass(frozen=True)
class Wanted:
    rows: int = 24
    first: int = 0
    looked_for: str = ""
    vessel: str | None = None  # whose history is open
    first_record: int = 0
    routine: bool = False


@dataclass(frozen=True)
class Found:
    wanted: Wanted
    fleet: Fleet
    boat: Boat | None = None
    records: list[Json] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)  # of her tanks and loads


class Reader:
    def __init__(self, where: str) -> None:
        self._where = where
        self._db: Database | None = None
        self._names: dict[str, dict[str, str]] = {}  # of the boat that is open, since they take a search

    def read(self, wanted: Wanted) -> Found | str:
        """Or why it cannot."""
        try:
            db = self._db = self._db or connect(self._where)
            listed = fleet(db, wanted.first, wanted.rows, wanted.looked_for)
            if wanted.vessel is None:
                self._names = {}
                return Found(wanted, listed)
            if wanted.vessel not in self._names:
                self._names = {wanted.vessel: history.names(db, wanted.vessel)}
            records = history.records(db, wanted.vessel, newest_first=True, routine=wanted.routine)
            page = islice(records, wanted.first_record, wanted.first_record + wanted.rows)
            return Found(wanted, listed, boat(db, wanted.vessel), list(page), self._names[wanted.vessel])
        except (UnavailableError, InputError) as error:
            self.close()
            return str(error)

    def close(self) -> None:
        if self._db:
            self._db.close()
        self._db = None
