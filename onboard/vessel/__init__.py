"""The boat's fixed description and what is aboard, from files to a validated model."""
