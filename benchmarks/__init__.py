"""Measurements behind the figures in docs/benchmarks.md. Not part of the installed package."""
