"""Work that is too slow for a step, and so is done beside it."""
