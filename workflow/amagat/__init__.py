"""Fit equations of state to gas measurements."""
