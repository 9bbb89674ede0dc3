"""The general flow shop: one job order, with calendars, waits and any objective."""
