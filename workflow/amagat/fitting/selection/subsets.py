# ALIAS
from amagat.numerics.subsets import Linear, SubsetSearch, bounded_solution, within_bounds

__all__ = ["Linear", "SubsetSearch", "bounded_solution", "within_bounds"]
