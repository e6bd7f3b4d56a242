"""What is aboard, from sensors and from the skipper's entries."""
