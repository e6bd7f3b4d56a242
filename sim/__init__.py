"""Plays a boat's instruments. Installed as onboard.sim."""
