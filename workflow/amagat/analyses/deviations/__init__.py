"""Data against a model, and both against the reference equation."""
