"""Reading what `report` and `compare` write."""

import csv
from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.sections, self._pieces = set(), [], [], []
        self.feed(path.read_text("utf-8"))
        self.text = " ".join(" ".join(self._pieces).split())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]
        self.sections += [value for name, value in attrs if (tag, name) == ("section", "id")]

    def handle_data(self, data):
        self._pieces.append(data)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def mark(panel, label):
    return next(mark for mark in panel.marks if getattr(mark, "label", None) == label)
