"""What a boat sends ashore, and to the displays aboard."""
