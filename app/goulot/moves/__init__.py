"""What a change to a sequence costs: by heads and tails where they are valid, else by timing."""
