"""Wiring: threads, the worker process and the local socket."""
