"""What a user must be told of a fit that converged."""
