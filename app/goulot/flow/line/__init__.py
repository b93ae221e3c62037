"""A flow line as a matrix of jobs and machines: the view of a shop that its methods work on."""
