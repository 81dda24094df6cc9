"""The figures of a report. Matplotlib is imported only when one is drawn."""
