"""The job shop: every machine has an order of its own."""
