"""The HTTP API. It never imports numba."""
