"""Numbers about whole fronts. Those about one plan are plugins."""
