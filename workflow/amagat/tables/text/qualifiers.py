"""Words in a heading beside its name and unit: a phase, a gas, a remark in brackets."""

import re

from amagat.tables.text import names
from amagat.tables.text.components import GAS
from amagat.tables.text.spelling import read_unit

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")
PHASE_MARKS = {
    phase: re.compile(
        rf"(?<![^\W_])(?:sat(?:urated|\.)?[ _]*)?(?:{words})(?![^\W_])\.?"
        rf"|(?:(?<=\w)[_^,]|(?<=ρ)|(?<=rho)|(?<=\bv)|(?<=\b[ρv] )|(?<=rho ))[{letters}](?![^\W_])"
        rf"|(?<=\w){primes}",
        re.IGNORECASE,
    )
    for phase, words, letters, primes in (
        ("gas", "vapou?r|vap", "vg", "(?:['′]{2}|\")"),
        ("liquid", "liquid|liq", "lf", "['′]"),
    )
}


def has_calculated_remark(text: str) -> bool:
    return any(names.is_calculated(group[0]) for group in _BRACKETS.finditer(text))


def without_remarks(text: str) -> tuple[str, list[str]]:
    """'Density (l, kg/m3)' → ('Density (kg/m3)', ['l'])"""
    remarks: list[str] = []

    def kept(group: re.Match[str]) -> str:
        inside = group[1] or group[2] or ""
        if read_unit(inside) and names.fold(inside) not in names.PHASE_WORDS:
            return group[0]
        if re.search(r"(?:^|[ *])(?:[uUs]|u_?[cr]|U95)$|/ ?$", text[: group.start()]):
            return group[0]
        items = [item.strip() for item in re.split("[,;]", inside)]
        words = [item for item in items if _is_remark(item)]
        remarks.extend(words)
        rest = [item for item in items if item not in words]
        return f"({', '.join(rest)})" if rest else " "

    return _BRACKETS.sub(kept, text), remarks


def _is_remark(text: str) -> bool:
    """Words that cannot change the size of the numbers"""
    if names.fold(text) in names.PHASE_WORDS or re.fullmatch(GAS, text):
        return True
    if read_unit(text) or re.search(
        r"(?i)\b(?:per|times|thousands?|millions?|gauge|rel\w*)\b", text
    ):
        return False
    is_words = re.fullmatch(r"[^\W\d](?:[^\W\d]|[ .&'-])*(?:,? ?(?:18|19|20)\d\d)?", text)
    return bool(is_words or names.NOT_MEASURED.search(names.words_of(text)))
