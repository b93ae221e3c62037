"""The problem in integer ticks: its rules, its goals and its plans."""
