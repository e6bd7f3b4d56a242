"""What the monitor knows, put in the form that a screen shows."""
