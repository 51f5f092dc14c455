"""Which rows are wanted, and whether they can be true of a fluid."""
