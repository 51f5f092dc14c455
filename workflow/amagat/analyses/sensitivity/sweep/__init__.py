"""A sweep of constants or settings."""
