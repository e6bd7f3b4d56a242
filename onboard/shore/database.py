"""The little that the shore needs of a database, which SQLite and PostgreSQL each supply."""

import contextlib
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from onboard.files.errors import InputError
from onboard.shore import tables

Row = dict[str, Any]


class UnavailableError(Exception):
    """The database has failed, and may come back. The message holds no password."""


class UnreachableError(UnavailableError):
    """Its server does not answer at all."""


class Database(ABC):
    name: str  # fit to be shown
    IS_SHARED: bool  # whether several collectors may write to it
    FOR_UPDATE: str
    AMONG: str  # follows a column, and takes one list

    @abstractmethod
    def query(self, sql: str, *values: object) -> list[Row]:
        """With a ? for each value."""

    @abstractmethod
    def _insert(self, table: str, rows: Sequence[Row], conflict: str) -> None: ...

    @abstractmethod
    def _begin(self, alone: bool) -> None: ...

    @abstractmethod
    def table_names(self) -> set[str]: ...

    @abstractmethod
    def now_s(self) -> float:
        """The one clock that all collectors and screens go by."""

    @abstractmethod
    def take_slot(self, wanted: Iterable[int]) -> int:
        """The first that no running collector has. It is held until `close`."""

    @abstractmethod
    def held_slots(self) -> set[int]: ...

    @abstractmethod
    def close(self) -> None: ...

    def add(self, table: str, rows: Sequence[Row]) -> None:
        """A row that is there already stays as it is."""
        if rows:
            self._insert(table, rows, "ON CONFLICT DO NOTHING")

    def put(self, table: str, rows: Sequence[Row]) -> None:
        if rows:
            key = tables.KEYS[table]
            changes = ", ".join(f"{column} = excluded.{column}" for column in rows[0] if column not in key)
            self._insert(table, rows, f"ON CONFLICT ({', '.join(key)}) DO UPDATE SET {changes}")

    def shore_id(self) -> str:
        return str(self.query("SELECT id FROM shore")[0]["id"])

    def lock_boats(self, vessels: list[str]) -> list[Row]:
        """A boat's row is the lock on all that is hers. Collectors take them in one order, and so cannot deadlock."""
        return self.query(f"SELECT * FROM boats WHERE vessel {self.AMONG} ORDER BY vessel {self.FOR_UPDATE}", vessels)

    @contextlib.contextmanager
    def transaction(self, alone: bool = False) -> Iterator[None]:
        self._begin(alone)
        try:
            yield
        except BaseException:
            with contextlib.suppress(UnavailableError):
                self.query("ROLLBACK")
            raise
        self.query("COMMIT")

    def migrate(self, create: bool) -> None:
        """Only a collector, which may `create`, adds the tables that a reader can do without."""
        latest = len(tables.MIGRATIONS)
        if self._format(create) == latest and not (create and tables.ADDED.keys() - self.table_names()):
            return
        with self.transaction(alone=True):
            found = self._format(create)  # another may have got there first
            for statement in (statement for migration in tables.MIGRATIONS[found:] for statement in migration):
                self.query(statement)
            if found == 0:
                self.query("INSERT INTO shore VALUES (?, 0)", uuid.uuid4().hex[:12])
            self.query("UPDATE shore SET format = ?", latest)
            for name in tables.ADDED.keys() - self.table_names() if create else ():
                for statement in tables.ADDED[name]:
                    self.query(statement)

    def _format(self, create: bool) -> int:
        names = self.table_names()
        if "shore" not in names:
            if names & tables.KEYS.keys() or not create:
                raise InputError(self.name, "is not a shore database. Give the one that adriza shore collect writes.")
            return 0
        if (found := int(self.query("SELECT format FROM shore")[0]["format"])) > len(tables.MIGRATIONS):
            raise InputError(self.name, f"has format {found}, from a newer release. Upgrade Adriza.")
        return found
