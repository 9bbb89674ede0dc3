"""Tables with a row for each operation, and the tables that are linked to them."""
