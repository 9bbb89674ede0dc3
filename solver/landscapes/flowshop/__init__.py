"""The permutation flow shop: one job order on every machine."""
