"""`optimize`: an anytime search by iterated greedy and beam search, on vector kernels."""
