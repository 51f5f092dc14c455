"""The compounds that `chemicals` lists, by their systematic names. Loading them takes 0.3 s."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any  # chemicals is not typed

from amagat.fluids.formulas import hill_formula

# The list's synonyms hold trade names and mixtures: it has natural gas and biogas as methane.
# One is believed only if it is made of the parts of chemical nomenclature.
_SYSTEMATIC = re.compile(
    r"(?:[-\d,()\[\] ]|\b(?:[nompezh]|cis|trans|tert|sec|normal)\b|(?<=\d)[ezh]"
    r"|mono?|di|tri|tetra?|penta?|hexa?|hepta?|octa?|nona?|deca?|un|do|per|cyclo|iso|neo"
    r"|(?:fluor|chlor|brom|iod)(?:o|ide|ine)|meth|eth|prop|but|vin|phen|benz|tolu|xyl|acet"
    r"|sil|phosph|ars|germ|bor|ine"
    r"|yl|idene|[aey]ne?|ol|one|oxy|ox(?:ide|o|irane|ane)?|ether|alcohol|ketone|amine|ate|form|a"
    r"|carbon|hydrogen|nitr(?:ogen|ous|ic|ile)|oxygen|deuterium|sul(?:f|ph)(?:ur|ide)|hydride)+"
)
_VAGUE = re.compile(r"(?:carbon|nitrogen|sul(?:f|ph)ur) (?:oxide|fluoride|chloride)")
_IDENTIFIERS = {
    r"(\d{2,7}-\d\d-\d)": "search_CAS",
    r"InChI=1S?/(.+)": "search_InChI",
    r"([A-Z]{14}-[A-Z]{10}-[A-Z])": "search_InChI_key",
}
_LOCANT = r"(?:[\d,]+|[omp]|cis|trans|\(\d?[ez]\))-"


@dataclass(frozen=True)
class Compound:
    name: str
    cas: str
    formula: str
    molar_mass: float


@cache
def _database() -> Any:
    from chemicals.identifiers import get_pubchem_db

    return get_pubchem_db()


@cache
def _by_formula() -> dict[str, list[Any]]:
    entries: dict[str, list[Any]] = {}
    for entry in _database().CAS_index.values():
        entries.setdefault(entry.formula, []).append(entry)
    return entries


def _compound(entry: Any) -> Compound:
    return Compound(entry.common_name, entry.CASs, entry.formula, entry.MW / 1000)


def with_formula(formula: str) -> list[Compound]:
    return [_compound(entry) for entry in _by_formula().get(hill_formula(formula), ())]


def named(name: str) -> list[Compound]:
    """Return the compound of this name, CAS number or InChI; or its isomers, without a locant."""
    for pattern, search in _IDENTIFIERS.items():
        if match := re.fullmatch(pattern, name.strip()):
            entry = getattr(_database(), search)(match[1], autoload=False)
            return [_compound(entry)] if entry else []
    name = " ".join(name.lower().split())
    for spelling in (_uninverted(name), name):
        if not (entry := _database().search_name(spelling, autoload=False)):
            continue
        if spelling in (entry.iupac_name.lower(), entry.common_name.lower()):
            return [_compound(entry)]
        if _SYSTEMATIC.fullmatch(spelling) and not is_vague(spelling):
            fuller = re.compile(f"(?:{_LOCANT})+{re.escape(_uninverted(name))}")
            return [
                _compound(isomer)
                for isomer in _by_formula().get(entry.formula, [entry])
                if isomer.CAS == entry.CAS
                or any(fuller.fullmatch(other.lower()) for other in isomer.synonyms)
            ]
    return []


def is_vague(name: str) -> bool:
    """Return whether a name, like 'nitrogen oxide', needs a formula to say what it means."""
    return bool(_VAGUE.fullmatch(name.lower()))


def _uninverted(name: str) -> str:
    """Turn an index name like 'ethane, 1,1-difluoro-' into '1,1-difluoroethane'."""
    parent, *prefixes = name.split(", ")
    if not prefixes or not all(prefix.endswith("-") for prefix in prefixes):
        return name
    substituents, *stereo = prefixes
    joined = substituents if parent[:1].isdigit() or "(" in substituents else substituents[:-1]
    return "".join([*stereo, joined, parent])
