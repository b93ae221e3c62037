"""A plan in ticks → the parts of an answer."""
