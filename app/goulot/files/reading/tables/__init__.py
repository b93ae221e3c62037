"""Rows and columns, and their values. Detecting a mapping and applying one both use these."""
