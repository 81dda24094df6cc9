"""From a crisp Pyomo model to sparse arrays, once."""
