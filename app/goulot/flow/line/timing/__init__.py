"""Quick timing for the searches, one job at a time. No reported figure comes from here."""
