"""Reads the Markdown pages."""

import re

from harness import ROOT

FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


class Page:
    def __init__(self, name):
        self.path = ROOT / name
        self.text = self.path.read_text()
        self.prose = FENCED.sub("", self.text)

    def blocks(self, language):
        return [body for marked, body in FENCED.findall(self.text) if marked == language]

    def links(self):
        return re.findall(r"\]\(([^)\s]+)\)", self.prose)

    def anchors(self):
        """As GitHub makes them of the headings."""
        headings = re.findall(r"^#+ (.*)", self.prose, re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings}
