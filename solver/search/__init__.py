"""HPTS itself, written once for both shop types."""
