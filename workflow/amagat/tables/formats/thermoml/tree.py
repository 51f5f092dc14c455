"""A ThermoML file as a tree of elements, from its XML or from the archive's JSON."""

import re
from itertools import count
from xml.etree.ElementTree import Element, ParseError, SubElement, TreeBuilder
from xml.parsers.expat import XMLParserType

from amagat.tables.log import Log

_NUMBERED = ("NumValues", "PureOrMixtureData")  # the elements that become a row and a header
_START_LENGTH = 500  # characters in which the first tag must stand


class _LineBuilder(TreeBuilder):
    """A tree builder that drops namespaces, and gives rows and headers the attribute `line`."""

    expat: XMLParserType

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        name = tag.rpartition("}")[2]
        line = {"line": str(self.expat.CurrentLineNumber)} if name in _NUMBERED else {}
        return super().start(name, line)

    def end(self, tag: str, /) -> Element:
        return super().end(tag.rpartition("}")[2])


def is_xml(text: str) -> bool:
    """Return whether the text starts like XML or HTML."""
    start = r"\s*<(?:\?xml|!|(?:\w+:)?(?:DataReport|html|table)\b)"
    return bool(re.match(start, text[:_START_LENGTH], re.IGNORECASE))


def xml_tree(text: str, log: Log) -> Element:
    """Return the root of a ThermoML report.

    Other XML, and any that defines entities, is refused.
    """
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    builder = _LineBuilder()
    parser = DefusedXMLParser(target=builder)
    builder.expat = parser.parser
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except DefusedXmlException:
        raise log.error(
            "xml-entities", "it defines XML entities, which are refused. Remove its DOCTYPE."
        ) from None
    except ParseError as error:
        raise log.error(
            "damaged",
            "not well-formed XML ({cause}). Fetch it anew, or save the table as CSV.",
            cause=str(error),
        ) from None
    if root.tag != "DataReport":
        raise log.error(
            "unknown-format",
            "this is XML or HTML, but not ThermoML. Save the table as CSV or xlsx.",
        )
    return root


def json_tree(report: dict[str, object], log: Log) -> Element:
    """Return the tree that the same report would have in XML.

    The JSON has the XML's names as its keys, and a list where an element repeats.
    """
    lines = count(1)

    def fill(element: Element, content: object) -> Element:
        if element.tag in _NUMBERED:
            element.set("line", str(next(lines)))
        if not isinstance(content, dict):
            element.text = "" if content is None else str(content)
            return element
        for tag, children in content.items():
            for child in children if isinstance(children, list) else [children]:
                fill(SubElement(element, tag), child)
        return element

    log.note("line-numbers", "Here 'line' counts the data sets and their points.")
    return fill(Element("DataReport"), report)


def text_of(element: Element, *paths: str) -> str:
    """Return the text at the first of the paths that has any; empty if none has."""
    return next(filter(None, (element.findtext(path, "").strip() for path in paths)), "")
