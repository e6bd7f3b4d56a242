"""The shore database's format, in SQL that both SQLite and PostgreSQL take. docs/shore.md describes it."""

# Each takes the format one further. A released one is never changed.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        "CREATE TABLE shore (id TEXT NOT NULL, format INTEGER NOT NULL)",
        # The time is in the key because a card restored from a copy gives old numbers to new records.
        """CREATE TABLE records (
            vessel TEXT NOT NULL, logbook TEXT NOT NULL, seq BIGINT NOT NULL, time TEXT NOT NULL, kind TEXT NOT NULL,
            received_s DOUBLE PRECISION NOT NULL, body TEXT NOT NULL, routine INTEGER NOT NULL,
            PRIMARY KEY (vessel, logbook, seq, time))""",
        """CREATE TABLE logbooks (
            vessel TEXT NOT NULL, logbook TEXT NOT NULL, first_s DOUBLE PRECISION NOT NULL, spans TEXT NOT NULL,
            sent BIGINT NOT NULL, missing BIGINT NOT NULL, ask_s DOUBLE PRECISION, PRIMARY KEY (vessel, logbook))""",
        "CREATE INDEX logbooks_to_ask ON logbooks (ask_s) WHERE ask_s IS NOT NULL",
        """CREATE TABLE boats (
            vessel TEXT PRIMARY KEY, name TEXT, state TEXT, heard_s DOUBLE PRECISION, due_s DOUBLE PRECISION,
            boot TEXT, connection BIGINT, number BIGINT, body TEXT, last_known TEXT,
            link TEXT, link_s DOUBLE PRECISION, link_boot TEXT, link_connection BIGINT)""",
        """CREATE TABLE collectors (
            slot INTEGER PRIMARY KEY, alive_s DOUBLE PRECISION NOT NULL, behind_s DOUBLE PRECISION NOT NULL)""",
        """CREATE TABLE set_aside (
            id TEXT PRIMARY KEY, vessel TEXT NOT NULL, received_s DOUBLE PRECISION NOT NULL, topic TEXT NOT NULL,
            reason TEXT NOT NULL, bytes BIGINT NOT NULL, beginning TEXT NOT NULL)""",
        "CREATE INDEX set_aside_by_boat ON set_aside (vessel, received_s)",
    ),
)
# An earlier release ignores these, so they leave the format as it is, and an upgrade can be undone.
ADDED: dict[str, tuple[str, ...]] = {
    "accounts": ("CREATE TABLE accounts (slot INTEGER PRIMARY KEY, account TEXT NOT NULL)",),
    # The last state of her run before this one.
    "last_boots": ("CREATE TABLE last_boots (vessel TEXT PRIMARY KEY, boot TEXT NOT NULL, number BIGINT NOT NULL)",),
}
KEYS = {
    "accounts": ("slot",),
    "last_boots": ("vessel",),
    "records": ("vessel", "logbook", "seq", "time"),
    "logbooks": ("vessel", "logbook"),
    "boats": ("vessel",),
    "collectors": ("slot",),
    "set_aside": ("id",),
}
