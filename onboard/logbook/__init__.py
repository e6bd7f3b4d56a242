"""The SQLite record of loading conditions, alerts and entries."""
