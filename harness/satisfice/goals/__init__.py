"""Goals: their settings, their bounds and their memberships."""
