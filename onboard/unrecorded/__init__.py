"""What she carries that nobody entered: the causes that would explain how she lies, and the worst of them."""
