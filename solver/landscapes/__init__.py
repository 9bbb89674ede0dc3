"""One folder for each kind of shop that HPTS can search."""
