"""The table of folders in docs/architecture.md, against CMake and the #includes."""

import re

import pytest
from harness import ROOT
from pages import Page

ROWS = re.findall(r"^\| `([\w/]+)` \|.*\|(.*)\|$", Page("docs/architecture.md").text, re.MULTILINE)
FOLDERS = {ROOT / folder: re.findall(r"`(\w+)`", cell) for folder, cell in ROWS}
BY_NAME = {folder.name: folder for folder in FOLDERS}


def owner(path):
    """The innermost folder of the table that holds it."""
    return next(folder for folder in path.parents if folder in FOLDERS)


def within_reach(folder):
    return {folder}.union(*(within_reach(BY_NAME[name]) for name in FOLDERS[folder]))


def test_the_table_has_every_library_each_after_those_it_builds_on():
    libraries = {
        path.parent
        for top in ("common", "proto", "node", "orchestrator")
        for path in (ROOT / top).rglob("CMakeLists.txt")
        if "_library(" in path.read_text()
    }
    assert libraries == set(FOLDERS)
    above = set()
    for folder, names in FOLDERS.items():
        assert set(names) <= above, folder
        above.add(folder.name)


@pytest.mark.parametrize("name", ["forwarder", "store"])
def test_the_router_itself_knows_neither_the_catalog_nor_its_surroundings(name):
    for source in BY_NAME[name].glob("*.[ch]pp"):
        assert not re.findall(r"CatalogConfig|RouterConfig|LinkConfig", source.read_text()), source


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_folder_links_and_includes_only_what_the_table_says(folder):
    linked = set(re.findall(r"tiernet::(\w+)", (folder / "CMakeLists.txt").read_text()))
    assert linked - {folder.name} == set(FOLDERS[folder])

    allowed = within_reach(folder)
    for source in folder.rglob("*.[ch]pp"):
        if owner(source) == folder:
            for header in re.findall(r'^#include "(\w+/.+)"', source.read_text(), re.MULTILINE):
                assert owner(ROOT / header) in allowed, f"{source} includes {header}"
