"""A monitor file and all that it names: its keys, its feeds, and the checks between them."""
