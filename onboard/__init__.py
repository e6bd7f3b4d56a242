"""Adriza, a stability monitor for fishing vessels. These modules are internal: see docs/interface.md."""
