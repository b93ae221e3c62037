"""Bytes → rows of cells → columns with roles → a problem. Each decision leaves a note."""
