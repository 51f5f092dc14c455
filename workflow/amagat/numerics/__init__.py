"""Array types, jets and quadrature. No thermodynamics."""
