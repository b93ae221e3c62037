"""The engine for the makespan of identical units with overtaking: the hybrid flow shop."""
