"""Fit a multiparameter Helmholtz equation, with no starting values."""
