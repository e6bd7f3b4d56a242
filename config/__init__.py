"""The example boat and the Galician grounds. Installed as onboard.config."""
