"""Equations for mixtures: the virial series, and mixing rules for the equations of pure fluids."""
