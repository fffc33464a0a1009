"""Keeps what is slow to derive, in memory and on disk. It never keeps a count."""
