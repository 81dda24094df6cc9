"""One instance, from its source to an audited result."""
