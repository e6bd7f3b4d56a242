"""Wiring: threads, the wave worker and the local socket."""
