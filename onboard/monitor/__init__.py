"""Readings and entries to a loading, an assessment, alerts and a snapshot. Time is an argument."""
