"""The sea that she is in now, and the speeds and headings that are safe in it."""
