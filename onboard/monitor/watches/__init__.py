"""Each watch looks at one kind of danger, and gives signals to the alerts."""
