"""Opens the shore database, with the back end that its address asks for."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from onboard.files.errors import InputError
from onboard.shore.database import Database, UnavailableError
from onboard.shore.sqlite import Sqlite


def connect(where: str, create: bool = False) -> Database:
    db: Database
    if where.startswith(("postgresql://", "postgres://")):
        try:
            from onboard.shore.postgres import Postgres
        except ImportError:
            raise InputError("--db", "PostgreSQL needs psycopg. Install it with: pip install '.[shore]'") from None
        db = Postgres(where)
    elif "://" in where or "password=" in where or not where:
        raise InputError("--db", "is neither a file nor a PostgreSQL URL. Write postgresql://user@host/database.")
    else:
        db = Sqlite(Path(where), create)
    try:
        db.migrate(create)
    except BaseException:
        db.close()
        raise
    return db


@contextlib.contextmanager
def opened(where: str, create: bool = False) -> Iterator[Database]:
    """For a command that has no reason to wait for a database to come back."""
    try:
        with contextlib.closing(connect(where, create)) as db:
            yield db
    except UnavailableError as error:
        raise InputError("--db", f"{error}. Check its name, and that this user may use it.") from None
