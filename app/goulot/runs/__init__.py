"""Durable background solves. DBOS is the queue; our own tables hold each run's state."""
