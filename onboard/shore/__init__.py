"""The shore side: the collector, its database and the fleet view."""
