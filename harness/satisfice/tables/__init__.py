"""Users' tables: their schemas, and reading, validating, changing and writing them."""
