"""Readings: which sensor each belongs to, and whether it can be believed."""
