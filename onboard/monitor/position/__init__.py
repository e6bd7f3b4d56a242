"""Where she is: her ground, and whether she is in port."""
