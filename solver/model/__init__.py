"""Jobs, machines, calendars, times, options and results. It imports nothing above it."""
