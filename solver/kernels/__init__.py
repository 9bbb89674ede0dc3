"""What the compiled code of both shop types is built from."""
