"""Checking plans: feasible, efficient, and robust; or why there is none."""
