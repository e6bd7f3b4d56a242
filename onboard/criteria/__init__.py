"""Stability rules, each a pure function of the boat as loaded."""
