"""The boot trial: `make boot-trial`. docs/deployment.md says what it proves."""
