"""Sea trials: a true boat writes a recording, and the monitor is scored on it. docs/trials.md has the method."""
