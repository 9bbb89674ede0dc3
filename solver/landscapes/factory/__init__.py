"""The general job shop: choices of machine, calendars, waits, assemblies and any objective."""
