"""Published results as data, and their verdicts when they are computed afresh."""
