"""A result as CSV, as a workbook and as charts."""
