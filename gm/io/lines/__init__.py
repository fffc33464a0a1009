"""Text formats in which each line has a meaning of its own."""
