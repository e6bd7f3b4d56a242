"""Fitting Adriza to one boat: her first files, checking them, and her harbour tests."""
