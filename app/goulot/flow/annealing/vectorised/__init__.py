"""Annealing that times 16 moves at once, one in each lane."""
