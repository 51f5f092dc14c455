"""Equations of state and correlations, one file each."""
