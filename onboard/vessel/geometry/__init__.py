"""From a file that holds a hull's shape to its sections."""
