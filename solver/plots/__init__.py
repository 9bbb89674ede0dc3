"""Charts of a result, as SVG."""
