"""A formula as typeset mathematics, in the order in which it was typed."""

import re

from amagat.models.custom.parser import Node

_GREEK = re.compile(
    "alpha|beta|epsilon|zeta|eta|iota|kappa|mu|nu|rho|tau|chi"
    "|[Gg]amma|[Dd]elta|[Tt]heta|[Ll]ambda|[Xx]i|[Pp]i|[Ss]igma|[Pp]hi|[Pp]si|[Oo]mega"
)
_STEM = re.compile(rf"(?:{_GREEK.pattern})(?![a-z])|[A-Za-z](?![A-Za-z]{{2}})|[A-Za-z]+")
_COMMANDS = {"log": "ln", "atan": "arctan"}
_SIGNED = ("+", "-", "negative")
_LINE = 60  # typed characters


def helmholtz_latex(tree: Node) -> str:
    """Write αʳ in LaTeX. A long sum goes on over several lines."""
    terms = []
    while tree.kind in ("+", "-"):
        terms.append((tree.kind, tree.operands[1]))
        tree = tree.operands[0]
    lines, length = [rf"\alpha^\mathrm{{r}} = {_latex(tree)}"], len(tree.text)
    for sign, term in reversed(terms):
        length += len(term.text)
        if length > _LINE:
            lines.append(r"\qquad")
            length = len(term.text)
        lines[-1] += f" {sign} {_factor(term)}"
    return "\n".join(lines)


def _latex(node: Node) -> str:
    match node.kind, node.operands:
        case "number", _:
            mantissa, _, power = node.text.lower().partition("e")
            return rf"{mantissa}\times 10^{{{int(power)}}}" if power else mantissa
        case "name", _:
            return _name(node.text)
        case "+" | "-", (left, right):
            return f"{_latex(left)} {node.kind} {_factor(right)}"
        case "negative", (operand,):
            return f"-{_factor(operand)}"
        case "*", (left, right):
            second = _factor(right)
            joint = r"\cdot " if re.match(r"[\d.]|\\frac", second) else r"\,"
            return (_latex(left) if left.kind == "negative" else _factor(left)) + joint + second
        case "/", (left, right):
            return rf"\frac{{{_latex(left)}}}{{{_latex(right)}}}"
        case "^", (base, exponent):
            plain = base.kind == "name" or re.fullmatch(r"[\d.]+", base.text)
            return f"{_latex(base) if plain else _bracketed(base)}^{{{_latex(exponent)}}}"
        case "sqrt", (argument,):
            return rf"\sqrt{{{_latex(argument)}}}"
    return rf"\{_COMMANDS.get(node.kind, node.kind)}{_bracketed(node.operands[0])}"


def _factor(node: Node) -> str:
    signed = node.kind in _SIGNED or (node.kind == "*" and node.text.startswith("-"))
    return _bracketed(node) if signed else _latex(node)


def _bracketed(node: Node) -> str:
    return rf"\left({_latex(node)}\right)"


def _name(name: str) -> str:
    """Write a name in LaTeX, with a subscript for names like B0, T_c and Tc."""
    stem = _STEM.findall(name)[0]
    index = name.removeprefix(stem).strip("_").replace("_", ",")
    if _GREEK.fullmatch(stem):
        stem = rf"\{stem}"
    elif len(stem) > 1:
        stem = rf"\mathrm{{{stem}}}"
    return f"{stem}_{{{index}}}" if index else stem
