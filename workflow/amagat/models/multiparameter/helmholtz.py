"""The multiparameter equation of state, αʳ = Σ n·φ(τ, δ)."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from amagat.core.errors import InputError
from amagat.core.units import parse_value
from amagat.models.base import Equation, Isotherm, LinearVirial
from amagat.models.library_terms import Block
from amagat.models.multiparameter.basis import Basis, Reducing, Term
from amagat.models.multiparameter.forms import checked_terms, stored_terms
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Jet, Operand, Order, exp, orders_up_to
from amagat.numerics.threads import matrix_product

_DENSEST = 4.0  # δ; no liquid is denser at its triple point
_PIECE = 1024  # states; the rows of all their terms then stay in the cache
_TABULATED, _NODES = 5000, 48  # states, from which on a table pays; and its size


class Helmholtz(Equation):
    """The constants n1, n2, … multiply the terms, in their order."""

    name = "helmholtz"
    title = "Multiparameter Helmholtz equation"
    empirical = flexible = True
    default_phase = "stable"
    default_weights = "sources"
    fit_options = ("critical_point",)
    basis: Basis

    def __init__(
        self, terms: object = "auto", reducing: Mapping[str, float | str] | None = None
    ) -> None:
        super().__init__()
        chosen = checked_terms(terms)
        self.basis = Basis(chosen, _checked_reducing(reducing, bool(chosen)))
        self.units = {f"n{number}": "" for number in range(1, len(chosen) + 1)}
        self.latex = _latex(chosen)

    @classmethod
    def from_terms(
        cls, terms: Iterable[Term], reducing: Reducing, coefficients: Iterable[float]
    ) -> "Helmholtz":
        equation = cls(list(terms), reducing._asdict())
        values = zip(equation.units, map(float, coefficients), strict=True)
        return equation.with_constants(dict(values))

    @classmethod
    def on_basis(cls, basis: Basis, coefficients: Array) -> "Helmholtz":
        """Build the equation from a basis and its coefficients, without a check of the terms."""
        constants = {f"n{number}": n for number, n in enumerate(coefficients.tolist(), 1)}
        units, latex = dict.fromkeys(constants, ""), _latex(basis.terms)
        return cls().replace(basis=basis, constants=constants, units=units, latex=latex)

    @property
    def options(self) -> dict[str, object]:
        if not self.basis.terms:
            return {}
        return {"terms": stored_terms(self.basis.terms), "reducing": self.basis.reducing._asdict()}

    @cached_property
    def coefficients(self) -> Array:
        """The terms along the first axis, then the shape of the constants."""
        values = [self[name] for name in self.units]
        return np.array(np.broadcast_arrays(*values) if self.shape else values)

    def starts(self, linear: LinearVirial) -> list[dict[str, float]]:
        """Start from the ideal gas, which serves a thin gas.

        A choice of terms has its own start.
        """
        return [dict.fromkeys(self.units, 0.0)]

    def library_terms(self, reducing: Reducing) -> list[Block]:
        """Return a block for each kind of term. The reducing density must be the equation's own."""
        ratio = self.basis.reducing.T / reducing.T
        families: dict[tuple[bool, bool], list[Block]] = {}
        for term, n in zip(self.basis.terms, self.coefficients.tolist(), strict=True):
            moved = {"n": n * ratio**term.t, "beta": term.beta * ratio**2}
            moved["gamma"] = term.gamma / ratio
            families.setdefault((term.is_gaussian, term.l > 0), []).append(term._asdict() | moved)
        blocks: list[Block] = []
        for (is_gaussian, _), terms in families.items():
            shape = ("eta", "epsilon", "beta", "gamma") if is_gaussian else ("l",)
            kind = "ResidualHelmholtzGaussian" if is_gaussian else "ResidualHelmholtzPower"
            columns = {key: [term[key] for term in terms] for key in ("n", "d", "t", *shape)}
            blocks.append({"type": kind} | columns)
        return blocks

    def natural_density_limit(self) -> float:
        return _DENSEST * self.basis.reducing.rho

    @property
    def temperature_limits(self) -> tuple[float, float]:
        return 0.2 * self.basis.reducing.T, 60 * self.basis.reducing.T

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        if not isinstance(T, Jet):
            return self.derivatives(T, rho, (0, 0))[0, 0]
        tau, delta = self.basis.reducing.T / T, rho / self.basis.reducing.rho
        total = 0.0 * delta
        for name, term in zip(self.units, self.basis.terms, strict=True):
            gaussian = term.eta * (delta - term.epsilon) ** 2 + term.beta * (tau - term.gamma) ** 2
            damping = exp(-(gaussian + delta**term.l if term.l else gaussian))
            total = total + delta**term.d * tau**term.t * damping * self[name]
        return total

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        if any(map(np.iscomplexobj, (T, rho, self.coefficients))):
            return self._stepped(T, rho, limit)
        if not self.shape and np.shape(T) == np.shape(rho) == (np.size(T),) and np.size(T) > _PIECE:
            cuts = range(_PIECE, np.size(T), _PIECE)
            pieces = zip(
                np.split(np.asarray(T), cuts), np.split(np.asarray(rho), cuts), strict=True
            )
            found = [self.derivatives(*piece, limit) for piece in pieces]
            return {order: np.concatenate([one[order] for one in found]) for order in found[0]}
        shapes, in_T = self._weights(T, limit[0])
        in_rho = shapes.in_density(rho, limit[1])
        return {(i, j): _total(in_T[i], in_rho[j]) for i, j in orders_up_to(limit)}

    def isotherm(self, T: Array) -> Isotherm:
        if np.iscomplexobj(T) or np.iscomplexobj(self.coefficients):
            return super().isotherm(T)
        shapes, (weights,) = self._weights(T, 0)

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            if np.iscomplexobj(rho):
                return Equation.isotherm(self, T)(rho)
            excess, stiffness = (_total(weights, rows) for rows in shapes.in_isotherm(rho))
            return rho * (1 + excess), 1 + stiffness

        return pressure_and_stiffness

    def first_density(self, T: Array, ideal_density: Array) -> Array:
        """Start many states from a table of the thinnest root, which halves the solver's work."""
        if self.shape or T.size < _TABULATED or not (np.ptp(T) > 0 and ideal_density.max() > 0):
            return ideal_density
        across, along = np.log(T / T.min()), np.sqrt(ideal_density)
        nodes = np.linspace(0, 1, _NODES)
        rho = self.densities(np.linspace(0, 1, 3 * _NODES) ** 2)
        ideal = self.isotherm(T.min() * np.exp(across.max() * nodes)[:, None])(rho)[0]
        rising = np.sqrt(np.maximum.accumulate(np.maximum(ideal, 0), axis=1))
        table = np.array([np.interp(along.max() * nodes, row, np.sqrt(rho)) for row in rising])
        (x, i), (y, j) = (np.modf(z * ((_NODES - 1.001) / z.max())) for z in (across, along))
        place, table = (i * _NODES + j).astype(np.intp), table.ravel()
        cold, hot = (table[k] + y * (table[k + 1] - table[k]) for k in (place, place + _NODES))
        root: Array = cold + x * (hot - cold)
        return root**2

    @cached_property
    def _matrix(self) -> Array:
        """The coefficients, by their factors in density and in temperature."""
        thermal, volumetric, places = self.basis.factored
        matrix = np.zeros((len(volumetric), len(thermal)))
        np.add.at(matrix, places, self.coefficients)
        return matrix

    def _weights(self, T: Numbers, order: int) -> tuple[Basis, list[Array]]:
        """Return factors in density, and for each derivative by T what multiplies them."""
        if self.shape:
            in_T = self.basis.in_temperature(T, order)
            return self.basis, [_times(self.coefficients, rows) for rows in in_T]
        thermal, volumetric, _ = self.basis.factored
        in_T = [matrix_product(self._matrix, x) for x in thermal.in_temperature(np.ravel(T), order)]
        return volumetric, [rows.reshape(len(volumetric), *np.shape(T)) for rows in in_T]

    def _stepped(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        """Return the derivatives with the complex steps of the constants and of the states.

        A complex step is infinitesimal, so the imaginary parts follow from real derivatives.

        The terms are then evaluated once, however many constants are stepped.
        """
        n, by_T, by_rho = self.coefficients, np.iscomplexobj(T), np.iscomplexobj(rho)
        real, real_T, real_rho = n.real, np.asarray(T).real, np.asarray(rho).real
        is_stack = self.unperturbed is not None and self.shape[1:] == (1,)
        if is_stack:  # whose copies differ in their imaginary parts only
            real = real[:, 0, 0]
            real_T, real_rho = (x[..., :1, :] if np.ndim(x) > 1 else x for x in (real_T, real_rho))
        in_T = self.basis.in_temperature(real_T, limit[0] + by_T)
        in_rho = self.basis.in_density(real_rho, limit[1] + by_rho)
        weighted = [_times(real, rows) for rows in in_T]
        found = {}
        for i, j in orders_up_to(limit):
            value, terms = _total(weighted[i], in_rho[j]), _times(in_T[i], in_rho[j])
            step = _stacked(n.imag[:, :, 0].T, terms) if is_stack else _total(n.imag, terms)
            if by_T:
                step = (
                    step
                    + (_total(weighted[i + 1], in_rho[j]) + i * value) / real_T * np.asarray(T).imag
                )
            if by_rho:
                step = step + _total(weighted[i], in_rho[j + 1]) * np.asarray(rho).imag
            found[i, j] = both = np.empty(np.shape(step), complex)
            both.real, both.imag = value, step
        return {order: both[()] for order, both in found.items()}


def _times(left: Array, right: Array) -> Array:
    """Multiply term by term. The axes after the first broadcast."""
    left, right = sorted((left, right), key=np.ndim)
    return left[(slice(None), *[None] * (right.ndim - left.ndim))] * right


def _total(left: Array, right: Array) -> Array:
    """Multiply term by term, and sum over the terms."""
    total: Array = np.einsum("k...,k...->...", left, right)
    return total


def _stacked(steps: Array, terms: Array) -> Array:
    """Multiply each row of steps by the terms, with the stack as the last axis but one."""
    shape = (*terms.shape[1:-2], terms.shape[-1] if terms.ndim > 1 else 1)
    product = matrix_product(steps, terms.reshape(len(terms), -1))
    return np.moveaxis(product.reshape(len(steps), *shape), 0, -2)


def _checked_reducing(given: Mapping[str, float | str] | None, needed: bool) -> Reducing:
    """Parse the reducing T and ρ. A bare number is in SI."""
    if given is None and not needed:
        return Reducing(np.nan, np.nan)
    if isinstance(given, Mapping) and given.keys() == set(Reducing._fields):
        values = (
            parse_value(x, unit) if isinstance(x, str) else x
            for x, unit in ((given["T"], "K"), (given["rho"], "mol/m^3"))
        )
        if (
            len(
                state := [float(x) for x in values if isinstance(x, int | float) and 0 < x < np.inf]
            )
            == 2
        ):
            return Reducing(*state)
    raise InputError(
        "The terms of helmholtz need a reducing state, like reducing: {T: 304.13 K, rho: 10.625 "
        "mol/L}."
    )


def _latex(terms: tuple[Term, ...]) -> str:
    power = r"\sum n_i\,\delta^{d_i}\tau^{t_i}"
    gaussian = r"\,e^{-\eta_i(\delta - \epsilon_i)^2 - \beta_i(\tau - \gamma_i)^2}"
    sums = [power] * (not terms or any(not (term.l or term.is_gaussian) for term in terms))
    sums += [power + r"\,e^{-\delta^{l_i}}"] * (not terms or any(term.l for term in terms))
    sums += [power + gaussian] * any(term.is_gaussian for term in terms)
    return "\n".join(
        [
            r"\alpha^r = " + " + ".join(sums),
            r"Z = 1 + \delta\,\frac{\partial\alpha^r}{\partial\delta},"
            r"\qquad \delta = \rho/\rho_r,\qquad \tau = T_r/T",
        ]
    )
