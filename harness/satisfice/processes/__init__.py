"""Other Python processes, for studies and for `--jobs`, and the settings of this one."""
