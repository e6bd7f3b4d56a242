"""Textual screens. They show snapshots and send commands, and decide nothing."""
