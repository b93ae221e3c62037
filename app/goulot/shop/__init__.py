"""The one model of a problem, as a list of operations: its rules, goals, plans and their timing."""
