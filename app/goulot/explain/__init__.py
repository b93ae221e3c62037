"""Says why a plan is as it is: its bars, its critical path, its delays, and what limits it."""
