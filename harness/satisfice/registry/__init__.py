"""Finding plugins, and turning `name:key=value` into a checked call of one."""
