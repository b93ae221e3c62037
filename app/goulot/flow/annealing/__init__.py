"""Simulated annealing on one order of the jobs: its moves, and what they cost."""
