"""The flow line as a matrix of jobs and machines, and every method that needs it."""
