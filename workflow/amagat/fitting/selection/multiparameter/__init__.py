"""Fit a multiparameter Helmholtz equation, with no starting values.

The named numbers of this package were set by trial, on made-up data of fluids other than those
that docs/validation.md reports, unless their comment gives another origin.
"""
