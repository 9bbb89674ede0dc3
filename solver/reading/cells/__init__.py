"""From a file to grids of text, and from a cell's text to its value."""
