"""From JSON, tables and benchmark files to the model."""
