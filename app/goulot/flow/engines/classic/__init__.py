"""The engine for the literature's makespan: beam search, iterated greedy, branch and bound."""
