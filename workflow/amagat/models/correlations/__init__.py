"""Formulas for some measured quantities that are no equations of state."""
