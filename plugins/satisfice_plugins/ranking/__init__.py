"""Built-in ranking."""
