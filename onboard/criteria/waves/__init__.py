"""The IMO second generation criteria, one module a failure mode, and the ISWI."""
