"""Mathematics without thermodynamics: jets, implicit roots, regression and the subset search."""
