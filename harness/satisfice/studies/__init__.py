"""Studies: from a file to cells, from cells to worker processes, and from those to a store."""
