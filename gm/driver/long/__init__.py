"""Long jobs, cut into pieces that can run anywhere, run again, and be remembered."""
