"""Matches and counts, written to files."""
