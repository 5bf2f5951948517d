"""The HTML report, in headless Chromium."""

import json

import pytest
from browser import numbers, open_report
from harness import run
from samples import read_table, sweep, write_small

CURVES = {"Delay distribution", "Delay over time", "Hit ratio over time", "SSD writes over time"}
NETWORK = "Link load and hits by node"


def test_a_run_is_drawn_and_its_names_stay_text(tmp_path):
    markup, formula = "</script><img src=x>", "=SUM(1,2)"
    out = tmp_path / "out"
    settings = {
        "name": json.dumps(markup),
        "topology.links": json.dumps([[markup, formula], [formula, "Zürich"]], ensure_ascii=False),
    }
    summary = run(write_small(tmp_path), out, settings=settings)
    seen = open_report(out)
    assert set(seen["figures"]) >= CURVES | {NETWORK, "Hits by tier", "Writes by tier"}
    hits = {row["label"]: int(row["value"]) for row in numbers(seen, "Hits by tier")}
    assert hits["ssd"] == summary["tiers"]["ssd"]["hits"]

    assert seen["images"] == 0
    assert all(name in seen["text"] for name in (markup, formula, "Zürich"))
    for rows in (read_table(out / "nodes.csv"), numbers(seen, NETWORK)):
        assert {row["node"] for row in rows} == {markup, "'" + formula, "Zürich"}
    assert (out / "report.html").stat().st_size < 250_000


def test_policies_stand_side_by_side_with_intervals(tmp_path):
    out = tmp_path / "out"
    sweep(write_small(tmp_path), out, "--vary", "routers.cache=none,lru,vip", "--seeds", 3)
    seen = open_report(out)
    assert set(seen["figures"]) >= CURVES | {NETWORK, "Hits by tier", "Delay against penalty"}
    for drawn, row in zip(numbers(seen, "Mean delay"), read_table(out / "sweep.csv"), strict=True):
        assert drawn["label"] == row["routers.cache"]
        assert float(drawn["ci95"]) == pytest.approx(float(row["delay_s.mean_ci95"]))


def test_a_run_with_nothing_to_show_is_drawn(tmp_path):
    settings = {"routers": "{cache: none}", "topology": "{links: [[a, b]]}"}
    run(write_small(tmp_path), tmp_path / "out", settings=settings)
    assert NETWORK in open_report(tmp_path / "out")["figures"]
