"""Results for people: the terminal, spreadsheets, pages and plots."""
