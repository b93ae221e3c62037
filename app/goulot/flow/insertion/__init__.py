"""Finds where a job fits best in a sequence. NEH and iterated greedy are built on that."""
