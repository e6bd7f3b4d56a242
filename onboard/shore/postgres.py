"""The shore database in PostgreSQL."""

import contextlib
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import dict_row

from onboard.files.errors import InputError
from onboard.shore.database import Database, Row, UnavailableError, UnreachableError
from onboard.shore.narrow_text import NarrowText

_LOCKS = 0x41647A61  # Adriza's own advisory locks: 0 for a migration, and one for each collector
# libpq gives a failed connection no code.
_NO_ANSWER = ("Connection refused", "timeout expired", "timed out", "No route", "unreachable", "the database system is")
# A server that vanishes must not hold a collector for the quarter of an hour that TCP would take.
_UNLESS_GIVEN: dict[str, Any] = {
    "connect_timeout": 10,
    "keepalives_idle": 10,
    "tcp_user_timeout": 30_000,
    "client_encoding": "utf8",
}


class Postgres(Database):
    IS_SHARED, FOR_UPDATE, AMONG = True, "FOR UPDATE", "= ANY(?)"

    def __init__(self, url: str) -> None:
        try:
            before, at, after = url.partition("://")[2].partition("?")[0].partition("@")
            if "@" in after or (at and "/" in before):  # libpq would quote part of the password as the host
                raise ValueError
            given: dict[str, Any] = conninfo_to_dict(url)
        except (ValueError, psycopg.Error):
            fix = "Write postgresql://user@host/database. In a password, write @ as %40, / as %2F and % as %25."
            raise InputError("--db", f"is not a PostgreSQL URL. {fix}") from None
        self.name = f"PostgreSQL {given.get('host', '')}/{given.get('dbname', '')}"
        with self._failures():
            self._db = psycopg.connect(autocommit=True, row_factory=dict_row, **(_UNLESS_GIVEN | given))
            # A plan that was made while a table was empty would go on scanning it whole.
            self._db.prepare_threshold = None
            encoding = self._db.info.parameter_status("server_encoding") or "UTF8"
        self._narrow = None if encoding in ("UTF8", "SQL_ASCII") else NarrowText(encoding)

    def query(self, sql: str, *values: object) -> list[Row]:
        narrow = self._narrow
        with self._failures():
            given = [*map(narrow.stored, values)] if narrow else values
            cursor = self._db.execute(sql.replace("?", "%s"), given or None)
            rows = cursor.fetchall() if cursor.description else []
        return [*map(narrow.read, rows)] if narrow else rows

    def _insert(self, table: str, rows: Sequence[Row], conflict: str) -> None:
        if narrow := self._narrow:  # value by value, or PostgreSQL would turn each escape back into its letter
            rows = [{column: narrow.stored(value) for column, value in row.items()} for row in rows]
        columns = ", ".join(rows[0])
        source = f"SELECT {columns} FROM json_populate_recordset(NULL::{table}, ?)"
        self.query(f"INSERT INTO {table} ({columns}) {source} {conflict}", json.dumps(rows, ensure_ascii=False))

    def _begin(self, alone: bool) -> None:
        self.query("BEGIN")
        if alone:
            self.query("SELECT pg_advisory_xact_lock(?, 0)", _LOCKS)

    def table_names(self) -> set[str]:
        return {row["tablename"] for row in self.query("SELECT * FROM pg_tables WHERE schemaname = current_schema()")}

    def now_s(self) -> float:
        return float(self.query("SELECT extract(epoch FROM clock_timestamp()) AS now_s")[0]["now_s"])

    def take_slot(self, wanted: Iterable[int]) -> int:
        # A collector whose machine has died must let go of its slot, and of the boats that it was writing.
        self.query("SET tcp_keepalives_idle = 10; SET tcp_user_timeout = '30s'")
        self.query("SET idle_in_transaction_session_timeout = '30s'")
        take = "SELECT pg_try_advisory_lock(?, ?) AS taken"
        return next(slot for slot in wanted if self.query(take, _LOCKS, slot)[0]["taken"])

    def held_slots(self) -> set[int]:
        query = """SELECT CAST(objid AS BIGINT) AS slot FROM pg_locks JOIN pg_database ON pg_database.oid = database
            WHERE locktype = 'advisory' AND granted AND classid = ? AND datname = current_database()"""
        return {row["slot"] for row in self.query(query, _LOCKS)}

    def close(self) -> None:
        self._db.close()

    @contextlib.contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except psycopg.Error as error:
            first_line = str(error).partition("\n")[0].rstrip(".")
            is_silent = any(words in first_line for words in _NO_ANSWER)
            raise (UnreachableError if is_silent else UnavailableError)(f"{self.name}: {first_line}") from None
