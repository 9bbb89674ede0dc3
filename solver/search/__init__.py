"""HPTS itself, written once for every kind of shop."""
