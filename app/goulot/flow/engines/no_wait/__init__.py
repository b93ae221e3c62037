"""The engine for the makespan where no job waits: a travelling salesman problem."""
