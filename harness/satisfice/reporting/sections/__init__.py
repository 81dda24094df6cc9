"""The sections of a report. Each module makes one, or None when it has no data."""
