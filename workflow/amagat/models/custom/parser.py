"""From the text of a formula to a tree of arithmetic. Whatever is not listed here is refused."""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from amagat.core.errors import InputError, suggestion

FUNCTIONS = ("exp", "log", "sqrt", "sinh", "cosh", "tanh", "atan")
OPERATORS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
}
RESERVED = (*FUNCTIONS, "ln", "pi")

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_SPELLINGS = str.maketrans({"^": "**", "−": "-", "·": "*", "×": "*", "ρ": "rho", "π": "pi"})
_ALLOWED = f"Use numbers, names, brackets, + - * / ^ and {', '.join(FUNCTIONS)}."
_MOST_CHARACTERS = 4000
_MOST_LEVELS = 100
_LARGEST_EXPONENT = 100


@dataclass(frozen=True)
class Node:
    kind: str  # "number", "name", or one of OPERATORS or FUNCTIONS
    text: str
    operands: tuple["Node", ...] = ()
    value: float | None = None  # where it holds no names

    def walk(self) -> Iterator["Node"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()


def parse(text: str, names: Collection[str]) -> Node:
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"it has over {_MOST_CHARACTERS:,} characters. Shorten it.")
    source = " ".join(text.translate(_SPELLINGS).split())
    if stray := re.search(r"[^A-Za-z0-9_ .+\-*/()]", source):
        raise InputError(f"'{stray[0]}' has no meaning in it. {_ALLOWED}")
    # Python only warns of some numbers that run into a word.
    if joined := re.search(r"(?<![\w.])[\d.]+(?![eE][-+]?\d)[A-Za-z_]\w*", source):
        raise InputError(f"'{joined[0]}' is no number and no name. Write each product with *.")
    try:
        tree = ast.parse(source, mode="eval")
    except SyntaxError as error:
        place = (error.offset or len(source)) - 1
        near = source[max(place - 12, 0) : place + 12].replace("**", "^")
        raise InputError(
            f"it cannot be read near '{near}'. Match the brackets, and write each product with *."
        ) from None
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    return _node(tree.body, source, names, 0)


def _too_deep() -> InputError:
    return InputError(f"it has over {_MOST_LEVELS} terms in a row, or levels. Simplify it.")


def _node(syntax: ast.expr, source: str, names: Collection[str], level: int) -> Node:
    if level > _MOST_LEVELS:
        raise _too_deep()
    text = source[syntax.col_offset : syntax.end_col_offset].replace("**", "^")

    def operation(kind: str, *parts: ast.expr) -> Node:
        operands = tuple(_node(part, source, names, level + 1) for part in parts)
        if kind == "^":
            _check_exponent(text, operands[1])
        values = [operand.value for operand in operands]
        function = OPERATORS.get(kind) or getattr(math, kind)
        return Node(kind, text, operands, None if None in values else _real(text, function, values))

    match syntax:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return Node("number", text, value=_real(text, float, [number]))
        case ast.Name(id="pi"):
            return Node("name", text, value=math.pi)
        case ast.Name(id=name):
            if name not in names:
                raise InputError(
                    f"'{name}' is not known. {suggestion(name, names)} "
                    "A new constant goes under 'constants', with its unit."
                )
            return Node("name", name)
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            return _node(operand, source, names, level + 1)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return operation("negative", operand)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _SIGNS:
            return operation(_SIGNS[type(sign)], left, right)
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            if name in names:
                raise InputError(f"'{name}' is no function. Write the product as {name}*(...).")
            if name not in (*FUNCTIONS, "ln"):
                raise InputError(f"there is no function '{name}'. {suggestion(name, FUNCTIONS)}")
            return operation("log" if name == "ln" else name, argument)
    raise InputError(f"'{text}' is not arithmetic. {_ALLOWED}")


def _check_exponent(text: str, exponent: Node) -> None:
    if any(node.kind == "^" for node in exponent.walk()):
        raise InputError(f"'{text}' is a tower of powers. Write the exponent without ^.")
    if abs(exponent.value or 0) > _LARGEST_EXPONENT:
        raise InputError(f"the exponent of '{text}' is beyond ±{_LARGEST_EXPONENT}. Check it.")


def _real(text: str, function: Callable[..., float], values: Sequence[float | None]) -> float:
    try:
        value = function(*values)
    except (ArithmeticError, ValueError):
        value = math.nan
    if isinstance(value, complex) or not math.isfinite(value):
        raise InputError(f"'{text}' is not a finite real number. Check it.")
    return value
