"""The cell theory of Lennard-Jones and Devonshire: each molecule caged by twelve neighbours."""

from amagat.models.molecular.lennard_jones import POTENTIAL_LATEX, LennardJones
from amagat.numerics.arrays import Numbers
from amagat.numerics.jet import Operand, exp, log
from amagat.numerics.quadrature import at_nodes, gauss_legendre, weighted_sum


class LennardJonesDevonshire(LennardJones):
    """A theory of the dense fluid. It has no second virial coefficient."""

    name = "lennard-jones-devonshire"
    title = "Lennard-Jones-Devonshire"
    latex = "\n".join(
        [
            r"\alpha^r = \frac{12\varphi_0}{kT}\left(\frac{u^2}{2} - 1.2\,u\right) - \ln 12g,"
            r"\quad u = (V_0/v)^2",
            r"g = \int_0^{1/2} 2x^2\exp\left[\frac{12\varphi_0}{kT}"
            r"\left(2u\,m(x^2) - u^2\,l(x^2)\right)\right]dx",
            r"l(y) = \frac{1 + 12y + 25.2y^2 + 12y^3 + y^4}{(1 - y)^{10}} - 1,"
            r"\quad m(y) = \frac{1 + y}{(1 - y)^4} - 1",
            POTENTIAL_LATEX,
        ]
    )
    reduced_density_limit = 1.25

    @property
    def density_floor(self) -> Numbers:
        # In larger cells the molecule sits at the wall, which makes a false critical point.
        return 0.3 / self.molecular_volume.real

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        x, weights = gauss_legendre(0, 0.5, 32)  # from the cell's centre, in neighbour distances
        y = x**2
        repulsion = (1 + 12 * y + 25.2 * y**2 + 12 * y**3 + y**4) / (1 - y) ** 10 - 1
        attraction = (1 + y) / (1 - y) ** 4 - 1
        u = (rho * self.molecular_volume) ** 2
        pull = 12 * self["phi0_k"] / T * u
        push = pull * u
        boltzmann = exp(at_nodes(pull) * (2 * attraction) - at_nodes(push) * repulsion)
        return push / 2 - 1.2 * pull - log(weighted_sum(boltzmann, 24 * y * weights))
