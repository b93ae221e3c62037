"""A flow line in integer ticks: its timing, its bounds and its bottlenecks."""
