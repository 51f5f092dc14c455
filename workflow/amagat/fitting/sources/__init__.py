"""Weigh the sources of a fit by the bias and the scatter that each shows against the others.

The named numbers of this package were set on the twelve fluids that
benchmarks/validation/literature.py keeps for tuning.
"""
