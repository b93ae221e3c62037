"""A cell → a number, a date, or the role and unit that a heading names."""
