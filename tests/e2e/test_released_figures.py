"""What a release's scenarios, plan and plugin gave, they still give."""

import re
import shutil

import pytest
import yaml
from harness import ROOT, run
from installation import install
from pages import Page
from product import Product
from releases import (
    EVERY_RELEASE,
    RELEASES,
    check_figures,
    differences,
    read_corrections,
    read_figures,
    released_folder,
    same,
    unchanged,
)

SCENARIOS = [
    pytest.param(release, scenario, id=f"{release.name}-{scenario.stem}")
    for release in RELEASES
    for scenario in sorted(release.glob("inputs/scenarios/*.yaml"))
]


def no_worse(field, old, new):
    """`adaptive` may choose otherwise, if it serves the same requests no slower."""
    if field == "summary.json:delay_s.mean":
        return same(old, new) or new < old
    return not field.startswith("summary.json:requests.") or same(old, new)


@pytest.mark.parametrize(("release", "scenario"), SCENARIOS)
def test_a_scenario_gives_its_figures(release, scenario, tmp_path):
    run(scenario, tmp_path)
    holds = no_worse if scenario.stem == "adaptive" else unchanged
    check_figures(release, scenario.stem, tmp_path, holds)


@EVERY_RELEASE
def test_a_plan_gives_its_figures(release, tmp_path):
    run(release / "stored/plan.yaml", tmp_path)
    check_figures(release, "plan", tmp_path)


@EVERY_RELEASE
def test_the_scenario_in_a_results_folder_gives_its_figures(release, tmp_path):
    run(release / "stored/results/scenario.yaml", tmp_path)
    check_figures(release, "results", tmp_path)


@EVERY_RELEASE
def test_a_plugin_compiles_and_gives_its_figures(release, tmp_path):
    source = shutil.copytree(release / "stored/plugin", tmp_path / "source")
    # The example asks for any version, but a careful user asks for the one that they have.
    series = release.name.rsplit(".", 1)[0]
    with (source / "CMakeLists.txt").open("a") as lists:
        lists.write(f"find_package(tiernet {series} REQUIRED)\n")
    plugin = Product(install(tmp_path), ROOT).build_plugin(source, tmp_path / "build")
    settings = {"plugins": plugin, "routers.cache": plugin.stem}
    run(release / "inputs/study.yaml", tmp_path / "out", settings=settings)
    check_figures(release, "plugin", tmp_path / "out")


@EVERY_RELEASE
def test_each_correction_has_an_upgrade_note_and_a_released_field(release):
    for entry in read_corrections(release):
        headings = re.findall(r"^#+ (.*)", Page("docs/upgrading.md").prose, re.MULTILINE)
        assert entry["heading"] in headings
        assert set(entry["fields"]) <= set(
            read_figures(released_folder(release, entry["scenario"]))
        )


def test_a_failure_prints_the_correction_that_mends_it():
    old = {
        "s.json:a.b": 1.0,
        "s.json:c": 2,
        "s.json:d": 0.0,
        "t.csv:x": [1.0, ""],
        "t.csv:y": [1.0],
    }
    new = {"s.json:a.b": 1e-7, "s.json:c": 2, "s.json:d": None, "t.csv:x": [2.0, ""], "t.csv:y": []}
    (entry,) = yaml.safe_load(differences("name", old, new | {"s.json:added": 1}))
    assert set(entry["fields"]) == set(old) - {"s.json:c"}
    assert differences("name", old | entry["fields"], new) == ""
    assert "t.csv:x" in differences("name", old | entry["fields"], new | {"t.csv:x": [3.0, ""]})
    assert "s.json:c is gone" in differences("name", old, {})
