"""Says when each operation of a plan runs."""
