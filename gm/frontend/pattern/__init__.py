"""Patterns: the builder, the text syntax, names, files, other libraries' graphs and drawing."""

from gm.frontend.pattern.fluent import Pattern, pattern_of, spec_of

__all__ = ["Pattern", "pattern_of", "spec_of"]
