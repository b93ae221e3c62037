"""The methods of Han and Dejax (1990). Each takes a line and returns a permutation."""
