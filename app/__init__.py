"""The HTTP API and the `hpts` command."""
