"""From weights and scores to an order of suppliers, and how that order depends on the weights."""
