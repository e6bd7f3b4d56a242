"""Calls to people ashore: who they are, what they are told, and the queue that keeps a call until it has gone."""
