"""From a Pyomo model with soft constraints and uncertain numbers to a crisp one."""
