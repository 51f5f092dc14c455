"""Sentences as typeset text. Only what can be nothing but a symbol is set as one."""

import re

from amagat.report.typesetting.labels import Label, Span, plain

_MINUS = re.compile(r"(?<![^\s(\[=])-(?=\d)|(?<=\bo)-(?=c\b)")
_SYMBOL = (
    r"(?<![\w'’°-])(?<!\w\.)"
    r"(?:(?P<stem>μ?C(?=[pv])|[TpvVZρ](?=c)|[Tρ](?=r)|[TpV](?=[0-2])|[A-Eφ](?=\d))(?P<index>[pvcr\d])"
    r"|(?P<letters>pv|Δ[hs]|[TpvZρφχ]|[Rw](?= [=±])|V(?=/)|μ(?![a-z])|(?<![IVX] )B|C(?=\(T\))))"
    r"(?![A-Za-z0-9_’-]|\.\w|\. [A-Z]\.)"
)
_UNIT = r"× 10|%|°[CF]|(?:K|atm|bar|[kM]?Pa|cal|k?J|[cn]?m|mol|kg|L)(?![A-Za-z])"
_TIED = rf"(?: ± |(?<![\w.]))[−+]?\d[\d.,]* (?:{_UNIT})|± U95|(?<!\S)--[a-z][a-z-]*"
_SPECIAL = re.compile(rf"(?P<measure>{_TIED})|{_SYMBOL}")


def prose(text: str) -> Label:
    """With true minus signs, italic symbols, and each number tied to its unit."""
    text = _MINUS.sub("−", text)
    spans: list[Span] = []
    end = 0
    for match in _SPECIAL.finditer(text):
        spans += plain(text[end : match.start()])
        if match["measure"]:  # or a flag
            spans.append(Span(match[0], "tied"))
        else:
            spans.append(Span(match["stem"] or match["letters"], "italic"))
            spans += [Span(match["index"], "sub")] if match["index"] else []
        end = match.end()
    return (*spans, *plain(text[end:]))
