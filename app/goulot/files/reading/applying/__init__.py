"""Reads the problem that a mapping states, without guessing what a table or a column is."""
