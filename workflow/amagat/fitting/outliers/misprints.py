"""What a printed number may have been before a slip of the pen, the compositor or the scanner."""

import re
from itertools import pairwise
from string import digits

# The sign, the digits and the exponent of a cell's first number
_NUMBER = re.compile(r"([-−–+]?)(\d*[.,]?\d+)((?:[eEdD][-+]?\d+)?)")


def other_readings(printed: str) -> dict[str, str]:
    """Return each text that one slip would turn into `printed`, with the name of that slip."""
    number = _NUMBER.search(printed)
    if number is None:
        return {}
    sign, figures, exponent = number.groups()
    body = figures + exponent
    places = [i for i, char in enumerate(body) if char in digits]
    found = {("" if sign.strip("+") else "-") + body: "a lost or stray sign"}
    for i in places:
        found |= {sign + body[:i] + d + body[i + 1 :]: "one wrong digit" for d in digits}
    for i, j in pairwise(i for i in places if i < len(figures)):
        swapped = body[:i] + body[j] + body[i + 1 : j] + body[i] + body[j + 1 :]
        found[sign + swapped] = "two swapped digits"
    bare, mark = re.sub("[.,]", "", figures), "," if "," in figures else "."
    for i in range(len(bare) + 1):
        moved = f"{bare[:i] or 0}{mark}{bare[i:]}".rstrip(mark)
        found.setdefault(sign + moved + exponent, "a misplaced decimal mark")
    if exponent:
        flipped = exponent[0] + "-" * ("-" not in exponent) + exponent[1:].lstrip("+-")
        found[sign + figures + flipped] = "a lost or stray sign"
    found.pop(number[0], None)
    return {
        printed[: number.start()] + text + printed[number.end() :]: found[text] for text in found
    }


def with_next_last_digit(printed: str) -> str:
    """Return the number, moved by one unit in its last place."""
    number = _NUMBER.search(printed)
    if number is None:
        return printed
    last = number.end(2) - 1
    return printed[:last] + str(int(printed[last]) ^ 1) + printed[last + 1 :]
