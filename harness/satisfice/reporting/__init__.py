"""From the cells of a study to its findings, tables and figures."""
