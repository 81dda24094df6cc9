"""Built-in treatments."""
