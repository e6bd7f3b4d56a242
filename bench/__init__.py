"""Timings and long runs. `make bench` runs them; docs/performance.md has the figures."""
