"""Bytes → rows of cells: encodings, delimited text and workbooks."""
