# ALIAS
from amagat.fluids.compounds import NAME_AND_FORMULA as NAME_AND_FORMULA
from amagat.fluids.compounds import atoms_of as atoms_of
from amagat.fluids.compounds import formula_mass as formula_mass
from amagat.fluids.compounds import hill_formula as hill_formula
