"""The best position for one job on a real line: by heads and tails where valid, else by timing."""
