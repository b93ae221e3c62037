"""The plan, the goals and the pins that a file keeps beside its problem."""
