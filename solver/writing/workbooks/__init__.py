"""Excel files: the plan, and a template to fill in."""
