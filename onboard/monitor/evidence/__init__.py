"""What her own motion says of her: her mean heel and trim, and whether she lies in port or aground."""
