"""Instruments that give no density: each says how the densities follow from its own unknowns."""
