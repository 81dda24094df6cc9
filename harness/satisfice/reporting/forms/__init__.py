"""A report as a page, as Markdown, as LaTeX and as plain text."""
