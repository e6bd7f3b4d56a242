"""The SQLite record of conditions, alerts, entries and raw readings, and the ways to read it back."""
