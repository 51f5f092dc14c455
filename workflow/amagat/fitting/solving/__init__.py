"""From a problem to its minimum: starting values, lmfit, and the test of convergence."""
