"""Rows of cells → a problem: wide tables, long tables and benchmark files."""
