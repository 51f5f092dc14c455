"""A formula and its exact derivatives, as steps of one operation each, that SymPy differentiates.

A step names earlier steps and does not contain them. So the fifth derivative of a nested formula
stays short, a shared part is worked out once, and SymPy does no arithmetic on the user's numbers.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from amagat.models.custom.parser import OPERATORS, Node
from amagat.numerics.jet import Operand

Term = Any  # a SymPy symbol, number or expression


class _Instruction(NamedTuple):
    result: Term
    function: Callable[..., object]
    operands: tuple[Term, ...]


class Steps:
    def __init__(self, tree: Node) -> None:
        import sympy

        self.T, self.rho = sympy.Symbol("T"), sympy.Symbol("rho")
        self._definitions: dict[Term, Term] = {}  # each after those that it names
        self._names: dict[Term, Term] = {}
        self._numbers: dict[Term, np.float64] = {}
        self._variables = {self.T: {self.T}, self.rho: {self.rho}}
        self._slopes = {self.T: {self.T: sympy.S.One}, self.rho: {self.rho: sympy.S.One}}
        self.formula = self._from_tree(tree)

    def variables(self, term: Term) -> set[Term]:
        """Return which of T and rho the term depends on."""
        return self._variables.get(term, set())

    def derivative(self, term: Term, variable: Term) -> Term:
        """Differentiate a term by the chain rule, and record each new step."""
        import sympy

        slopes = self._slopes[variable]
        for step in self._needed([term]):
            if step not in slopes and variable in self.variables(step):
                definition = self._definitions[step]
                parts = [definition.diff(x) * slopes[x] for x in definition.args if x in slopes]
                slopes[step] = self._record(sympy.Add(*parts))
        return slopes.get(term, sympy.S.Zero)

    def singular_factors(self) -> list[Term]:
        """Return the functions of density whose zeros end the formula in a pole, log or root."""
        import sympy

        singular = set()
        for step in reversed(self._needed([self.formula])):
            definition = self._definitions[step]
            if definition.is_Pow:
                smooth = definition.exp.is_Integer and definition.exp > 0
                if step in singular or not smooth:
                    singular.add(definition.base)
            elif definition.func is sympy.log or (definition.is_Mul and step in singular):
                singular.update(definition.args)
        return [
            step
            for step, definition in self._definitions.items()
            if step in singular and definition.is_Add and self.rho in self.variables(step)
        ]

    def program(self, results: Iterable[Term]) -> "Program":
        results = list(results)
        instructions = [
            _Instruction(step, _function(self._definitions[step]), self._definitions[step].args)
            for step in self._needed(results)
        ]
        terms = {*results, *(operand for one in instructions for operand in one.operands)}
        numbers = {term: np.float64(term) for term in terms if term.is_number} | self._numbers
        dense = [one for one in instructions if self.rho in self.variables(one.result)]
        thermal = [one for one in instructions if self.rho not in self.variables(one.result)]
        inputs = {term.name: term for term in terms - numbers.keys() - self._definitions.keys()}
        return Program(inputs, numbers, thermal, dense, results)

    def _needed(self, results: Iterable[Term]) -> list[Term]:
        needed = set(results)
        for step in reversed(self._definitions):
            if step in needed:
                needed.update(self._definitions[step].args)
        return [step for step in self._definitions if step in needed]

    def _from_tree(self, node: Node) -> Term:
        import sympy

        if node.value is not None:
            return self._number(node.value)
        if node.kind == "name":
            return sympy.Symbol(node.text)
        operands = [self._from_tree(operand) for operand in node.operands]
        # A known exponent is left in the open, so that the derivatives of ρ² are finite at zero.
        if node.kind == "^" and (power := node.operands[1].value) is not None:
            operands[1] = sympy.Integer(int(power)) if power.is_integer() else sympy.Float(power)
        expression: Term = (OPERATORS.get(node.kind) or getattr(sympy, node.kind))(*operands)
        # Names may cancel, as in T/T.
        return self._number(float(expression)) if expression.is_number else self._record(expression)

    def _number(self, value: float) -> Term:
        import sympy

        symbol = sympy.Symbol(f"number {value!r}")
        self._numbers[symbol] = np.float64(value)
        return symbol

    def _record(self, expression: Term) -> Term:
        import sympy

        if expression.is_Atom or expression.is_number:
            return expression
        definition = expression.func(*map(self._record, expression.args), evaluate=False)
        if definition not in self._names:
            step = self._names[definition] = sympy.Symbol(f"step {len(self._names)}")
            self._definitions[step] = definition
            self._variables[step] = set().union(*map(self.variables, definition.args))
        return self._names[definition]


class Program:
    """Steps of a formula, run in NumPy. Those without density are done once for each isotherm."""

    def __init__(
        self,
        inputs: Mapping[str, Term],
        numbers: Mapping[Term, np.float64],
        thermal: list[_Instruction],
        dense: list[_Instruction],
        results: list[Term],
    ) -> None:
        self._inputs, self._numbers, self._results = inputs, numbers, results
        self._thermal, self._dense = thermal, dense
        self._last_use = {operand: one for one in dense for operand in one.operands}
        self._last_use |= dict.fromkeys(results)

    def bind(self, given: Mapping[str, object]) -> Callable[[Operand], list[Operand]]:
        """Return the results as a function of density, given T, R and the constants."""
        known: dict[Term, Term] = dict(self._numbers)
        known |= {term: given[name] for name, term in self._inputs.items() if name != "rho"}
        for result, function, operands in self._thermal:
            known[result] = function(*map(known.get, operands))

        def results(rho: Operand) -> list[Operand]:
            values = known | {self._inputs.get("rho"): rho}
            for one in self._dense:
                values[one.result] = one.function(*map(values.get, one.operands))
                for operand in one.operands:
                    if self._last_use[operand] is one:  # these arrays can be large
                        values.pop(operand, None)
            return [values[result] for result in self._results]

        return results


def _function(definition: Term) -> Callable[..., object]:
    if definition.is_Add or definition.is_Mul:
        pairwise = operator.add if definition.is_Add else operator.mul
        return lambda *operands: reduce(pairwise, operands)
    if definition.is_Pow:
        return _whole_power if definition.exp.is_Integer else operator.pow
    function: np.ufunc = getattr(np, definition.func.__name__)
    return function


def _whole_power(base: Operand, exponent: float) -> Operand:
    """Raise to a whole power by products, which keep a complex step exact for a negative base."""
    if exponent < 0:
        return 1 / _whole_power(base, -exponent)
    if exponent == 1:
        return base
    half = _whole_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half
