"""A result as CSV and as charts."""
