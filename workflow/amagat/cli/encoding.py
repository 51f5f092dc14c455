"""Output in a code page that lacks some of our characters."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "amagat-spelt-out"
_SPELLINGS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    **{"×": "x", "·": "*", "±": "+/-", "°": "deg", "≤": "<=", "≥": ">=", "≈": "~", "→": "->"},
    **{"∂": "d", "√": "sqrt", "∞": "inf"},
}


def spell_out_what_is_lacking() -> None:
    """'ρ = 2 × 10⁻⁷' then comes out as 'rho = 2 x 10^-7', and not as a traceback."""
    codecs.register_error(_HANDLER, _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, spelt = error.object, ""
    for place in range(error.start, error.end):
        starts_power = _is_raised(text[place]) and not (place and _is_raised(text[place - 1]))
        spelt += "^" * starts_power + "".join(
            map(_plain, unicodedata.normalize("NFKD", text[place]))
        )
    return spelt, error.end


def _is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def _plain(character: str) -> str:
    if character.isascii() or character in _SPELLINGS:
        return _SPELLINGS.get(character, character)
    words = unicodedata.name(character, "").split()
    if words[:1] == ["GREEK"]:
        return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()
    return "" if unicodedata.combining(character) else "?"
