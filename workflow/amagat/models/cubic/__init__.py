"""Equations of the van der Waals family, whose constants follow from a critical point."""
