"""Durable background solves. A run's row is its state, and its place in the queue."""
