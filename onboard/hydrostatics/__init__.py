"""Floating position and righting levers, in calm water and on a wave."""
