"""Reading a report without a browser."""

import base64
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from amagat.report.html.index import ReportMetadata

_VOID = ("meta", "link", "img", "input")


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attrs):
        self.tree.start(tag, dict(attrs))
        if tag in _VOID:
            self.tree.end(tag)

    def handle_endtag(self, tag):
        assert self.tree.end(tag).tag == tag

    def handle_data(self, data):
        self.tree.data(data)


def text(element):
    return " ".join("".join(element.itertext()).split())


class Page:
    def __init__(self, path):
        parser = _Parser()
        parser.feed(path.read_text("utf-8"))
        self.path, self.root = path, parser.tree.close()

    @property
    def headline(self):
        return ReportMetadata(self.path).meta["description"]

    def part(self, anchor):
        return self.root.find(f".//*[@id='{anchor}']")

    def rows(self, anchor):
        """The cells' texts in the first table of a section."""
        return [list(map(text, row)) for row in self.part(anchor).find(".//table").iter("tr")]

    def cells(self, anchor, style):
        return [td for td in self.part(anchor).iter("td") if style in td.get("class").split()]

    @property
    def downloads(self):
        links = [a for a in self.root.iter("a") if "download" in a.attrib and "href" in a.attrib]
        return {a.get("download"): base64.b64decode(a.get("href").split(",")[1]) for a in links}
