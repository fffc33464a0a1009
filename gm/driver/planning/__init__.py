"""Tries the passes on alternatives, and keeps the cheapest."""
