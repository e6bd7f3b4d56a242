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
    # `causes` and `silence` are what has been called. `state` is the last that showed a cause.
    "emergencies": (
        """CREATE TABLE emergencies (
            id TEXT PRIMARY KEY, vessel TEXT NOT NULL, began_s DOUBLE PRECISION NOT NULL, ended_s DOUBLE PRECISION,
            first_s DOUBLE PRECISION NOT NULL, last_s DOUBLE PRECISION, causes TEXT NOT NULL, silence TEXT NOT NULL,
            was_unheard INTEGER NOT NULL, state TEXT NOT NULL)""",
        "CREATE INDEX emergencies_by_boat ON emergencies (vessel, ended_s)",
        "CREATE INDEX emergencies_by_end ON emergencies (ended_s)",
        "CREATE INDEX IF NOT EXISTS boats_in_danger ON boats (vessel) WHERE last_known = 'danger'",
    ),
    # The records that raise or clear an emergency's alert, and those of a start, which have no `alert`.
    "alarms": (
        """CREATE TABLE alarms (
            vessel TEXT NOT NULL, logbook TEXT NOT NULL, seq BIGINT NOT NULL, time TEXT NOT NULL, alert TEXT NOT NULL,
            stands INTEGER NOT NULL, is_judged INTEGER NOT NULL, PRIMARY KEY (vessel, logbook, seq, time))""",
        "CREATE INDEX alarms_to_judge ON alarms (vessel) WHERE is_judged = 0",
    ),
    "backlogs": ("CREATE TABLE backlogs (vessel TEXT PRIMARY KEY, stirred_s DOUBLE PRECISION NOT NULL)",),
    "recipients": (
        """CREATE TABLE recipients (
            id TEXT NOT NULL, vessel TEXT NOT NULL, seen_s DOUBLE PRECISION NOT NULL, PRIMARY KEY (vessel, id))""",
    ),
    "calls": (
        """CREATE TABLE calls (
            id TEXT PRIMARY KEY, recipient TEXT NOT NULL, vessel TEXT NOT NULL, number BIGINT NOT NULL,
            made_s DOUBLE PRECISION NOT NULL, body TEXT NOT NULL, tries INTEGER NOT NULL,
            due_s DOUBLE PRECISION NOT NULL, held_s DOUBLE PRECISION NOT NULL)""",
        "CREATE INDEX calls_by_boat ON calls (vessel)",
    ),
    "outages": ("CREATE TABLE outages (began_s DOUBLE PRECISION NOT NULL)",),
}
KEYS = {
    "emergencies": ("id",),
    "backlogs": ("vessel",),
    "accounts": ("slot",),
    "last_boots": ("vessel",),
    "records": ("vessel", "logbook", "seq", "time"),
    "logbooks": ("vessel", "logbook"),
    "boats": ("vessel",),
    "collectors": ("slot",),
    "set_aside": ("id",),
}
