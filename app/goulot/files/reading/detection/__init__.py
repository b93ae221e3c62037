"""Proposes a mapping for a file that came without one. Every guess is made here."""
