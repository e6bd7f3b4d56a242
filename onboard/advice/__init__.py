"""What she can still take, and what would restore her: each found by trying it through the real assessment."""
