"""Her papers check each other: each module yields the doubts that one kind of paper raises."""
