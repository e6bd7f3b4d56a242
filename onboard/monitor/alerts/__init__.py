"""The table of alerts, the one evaluator that runs it, and when they sound."""
