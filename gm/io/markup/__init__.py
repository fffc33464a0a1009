"""Nested text formats."""
