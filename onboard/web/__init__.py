"""The boat's page: a process of its own that shows her state to paired phones. It decides nothing."""
