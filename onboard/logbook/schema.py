"""The logbook's tables, and the steps from each format to the next. docs/logbook.md describes them."""

import sqlite3
import uuid
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

FILE_NAME = "logbook.sqlite"
Migration = Callable[["Database"], None]

# The first column of each is its key.
_FORMAT_1: dict[str, dict[str, type]] = {
    "logbook": {"id": str},
    "records": {
        "seq": int,
        "vessel": str,
        "time": str,
        "boot": str,
        "monotonic_s": float,
        "kind": str,
        "body": str,
        "routine": int,
    },
    "memory": {"vessel": str, "body": str},
    "readings": {"id": int, "boot": str, "number": int, "seq": int, "first_s": float, "last_s": float, "data": bytes},
    "runs": {"boot": str, "monitor": str, "files": str},
    "files": {"hash": str, "data": bytes},
}


class NewerFormatError(Exception):
    def __init__(self, version: int) -> None:
        super().__init__(f"it has format {version}, from a newer release")


class DamagedError(Exception):
    """Damage that SQLite itself does not notice."""


def _begin(db: "Database") -> None:
    if db.table_names():
        raise DamagedError("it is some other database")
    for name, columns in _FORMAT_1.items():
        defaults = {"routine": 0} if name == "records" else None
        db.table(name).create(columns, pk=next(iter(columns)), not_null=set(columns), defaults=defaults)
    db.table("records").create_index(["kind"])
    db.table("records").create_index(["routine"])
    db.table("readings").create_index(["boot", "last_s"])
    # Tells this logbook from one that replaces it and numbers from 1 again.
    db.table("logbook").insert({"id": str(uuid.uuid4())})


# Step n makes format n. A step may only add, since a reader changes nothing and so meets every format as it is.
MIGRATIONS: Sequence[Migration] = (_begin,)


def format_of(connection: sqlite3.Connection, newest: int = len(MIGRATIONS)) -> int:
    """0 for an empty file."""
    if (version := int(connection.execute("PRAGMA user_version").fetchone()[0])) > newest:
        raise NewerFormatError(version)
    return version


def migrate(connection: sqlite3.Connection, migrations: Sequence[Migration]) -> None:
    """All of the steps or none, whenever the power goes."""
    version = format_of(connection, len(migrations))
    if version and any(columns.keys() - _columns_of(connection, name) for name, columns in _FORMAT_1.items()):
        raise DamagedError("some of its tables are missing")
    if version < len(migrations):
        from sqlite_utils import Database  # it takes 3 MB, and nearly every start finds the logbook up to date

        with (db := Database(connection, execute_plugins=False)).atomic():
            for step in migrations[version:]:
                step(db)
            db.execute(f"PRAGMA user_version = {len(migrations)}")


def _columns_of(connection: sqlite3.Connection, table: str) -> set[str]:
    return {name for (name,) in connection.execute("SELECT name FROM pragma_table_info(?)", [table])}


def is_damage(error: Exception) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or isinstance(error, DamagedError | UnicodeError)
