"""Calls the passes in order, and decides how hard to compile. Begin with `pipeline`."""
