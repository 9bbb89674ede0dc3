"""Judges a schedule from the problem's rules alone. It shares no code with the search."""
