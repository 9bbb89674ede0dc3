"""Reads the files that people hold, recognising each by its content."""
