"""Which of CoolProp's fluids a name stands for. In doubt it stands for none."""

import re
from functools import cache
from itertools import takewhile

from amagat.fluids import compounds
from amagat.fluids.formulas import atoms_of, hill_formula
from amagat.fluids.library import coolprop

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_OWN_NAMES = {
    alias: fluid
    for fluid, aliases in {
        "Water": "steam watervapour watervapor",
        "Air": "dryair",
        "Helium": "helium4 he4 4he",
        "Hydrogen": "nhydrogen",
        "Ethanol": "c2h5oh ch3ch2oh",
        "DimethylEther": "ch3och3 methane,oxybis methane,1,1'oxybis",
    }.items()
    for alias in aliases.split()
}
_REFRIGERANT = re.compile(r"^(?:hc?f[co]|cfc|pfc|hc|fc|freon|refrigerant)(?=c?\d)")
_MERE_QUALIFIER = re.compile(
    r"(?i)(?:^|, )(?:diatomic|molecular|normal)(?: |$)|^CAS[ :]*(?=\d)|^InChIKey="
)
_ENDING = re.compile(r"(?:[aey]ne|ol|one|al|[ai][td]e)$")


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.translate(_SUBSCRIPTS)).lower()


def _all_fluids() -> list[str]:
    return sorted(coolprop().get_global_param_string("FluidsList").split(","))


@cache
def _aliases() -> dict[str, str]:
    aliases = {
        _key(alias): name
        for name in _all_fluids()
        for alias in (name, *coolprop().get_aliases(name))
        if alias
    }
    aliases.pop("c2h6o", None)  # CoolProp has it as ethanol, though it is dimethyl ether too
    return aliases | _OWN_NAMES


@cache
def _identifiers() -> dict[str, str]:
    return {
        _key(identifier): name
        for name in _all_fluids()
        for kind in ("CAS", "INCHI", "INCHI_Key")
        if (identifier := coolprop().get_fluid_param_string(name, kind)) != "N/A"
    }


@cache
def _stated_formula(fluid: str) -> str:
    stated = coolprop().get_fluid_param_string(fluid, "formula")
    return re.sub(r"_\{1\}|[_{}=]| .*|N/A", "", stated)


def formula_of(fluid: str) -> str:
    """Return the formula of a CoolProp fluid. It is empty for a blend, or an ortho or para form."""
    return hill_formula(_stated_formula(fluid))


def with_formula(formula: str) -> list[str]:
    hill = hill_formula(formula)
    return [name for name in _all_fluids() if hill and formula_of(name) == hill]


@cache
def coolprop_name(name: str) -> str | None:
    """Return CoolProp's name for a fluid, or None if the text names no single one.

    The text may be a name, a refrigerant's number, a CAS number, an InChI, or a formula without
    isomers.
    """
    name = _MERE_QUALIFIER.sub("", name.strip().translate(_SUBSCRIPTS))
    key = _REFRIGERANT.sub("r", _key(name))
    if not key or ("+" in key and not key.startswith("inchi=")):
        return None
    if known := _aliases().get(key) or _identifiers().get(key):
        return known
    if pair := re.fullmatch(r"(.+) \(([^()]+)\)", name):  # as in 'sulfur fluoride (SF6)'
        outer, inner = map(coolprop_name, pair.groups())
        if outer and (outer == inner or outer in with_formula(pair[2])):
            return outer
        return inner if compounds.is_vague(pair[1]) else None
    if len(stated := _with_stated_formula(name)) == 1:
        return stated[0]
    if fluids := with_formula(name):
        return fluids[0] if len(meanings(name)) == 1 else None
    listed = compounds.named(name)
    return _identifiers().get(_key(listed[0].cas)) if len(listed) == 1 else None


def _with_stated_formula(name: str) -> list[str]:
    """Return the fluids of a formula that is spelt as CoolProp spells it, in any letter case."""
    spelt = (fluid for fluid in _all_fluids() if _key(_stated_formula(fluid)) == _key(name))
    return with_formula(_stated_formula(fluid)) if (fluid := next(spelt, None)) else []


def meanings(name: str) -> list[str]:
    """Return the isomers that a formula, or a name without its locants, may stand for."""
    name = name.strip().translate(_SUBSCRIPTS)
    fluids = with_formula(name) or _with_stated_formula(name)
    if fluids and atoms_of(formula_of(fluids[0]))["C"] < 2:
        return fluids
    listed = compounds.with_formula(name) or compounds.named(name)
    others = [_identifiers().get(_key(compound.cas), compound.name) for compound in listed]
    return list(dict.fromkeys([*fluids, *others]))


def isomers_passed_over(name: str) -> list[str]:
    """Return the other isomers of a formula like C8H18, of which CoolProp has only one."""
    if _key(name) in _aliases() or not _with_stated_formula(name):
        return []
    return [other for other in meanings(name) if other != coolprop_name(name)]


def misspelt(name: str) -> str | None:
    """Return the fluid whose name is one keystroke away.

    Another digit or ending is another compound.
    """
    key = _key(name)
    if "0" in key and (known := _aliases().get(key.replace("0", "o"))):
        return known
    if len(key) < 4 or not key.isalpha() or meanings(name):
        return None
    ending = _ENDING.findall(key)
    near = {
        fluid
        for alias, fluid in _aliases().items()
        if _one_keystroke_apart(key, alias) and ending in ([], _ENDING.findall(alias))
    }
    return near.pop() if len(near) == 1 else None


def _one_keystroke_apart(first: str, second: str) -> bool:
    start = len(list(takewhile(bool, map(str.__eq__, first, second))))
    a, b = first[start:], second[start:]
    return a[1:] in (b, b[1:]) or a == b[1:] or a[1::-1] + a[2:] == b
