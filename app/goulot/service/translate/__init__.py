"""A request → a line in ticks, with what it takes to translate the answer back."""
