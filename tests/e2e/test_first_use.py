"""A real trace over a real map on real routers, the way a new user would go about it."""

import json

import pytest
from browser import numbers, open_report
from harness import read_summary, shared, tiernet

SCENARIO = """\
version: 1
topology:
  file: Geant2012.graphml
workload:
  - trace: nasa-http-19950801.csv
    where: {method: GET, status: 200}
    time_scale: 0.0003    # 13 hours in 14 seconds
    timeout: 30s
routers:
  cache: lru
  tiers:
    - {name: dram, medium: memory, capacity: 256KiB}
    - {name: ssd, medium: file, capacity: 4MiB}
"""


@pytest.mark.slow
def test_the_nasa_trace_runs_over_geant_on_the_default_backend(tmp_path):
    for file in (
        shared("data/topologies/Geant2012.graphml"),
        shared("data/traces/nasa-http-19950801.csv"),
    ):
        (tmp_path / file.name).symlink_to(file)
    (tmp_path / "nasa.yaml").write_text(SCENARIO)

    counts = json.loads(tiernet("check", "nasa.yaml", "--json", cwd=tmp_path).stdout)
    assert [counts[key] for key in ("nodes", "links", "objects")] == [40, 61, 1636]

    assert "results/nasa-1/report.html" in tiernet("run", "nasa.yaml", cwd=tmp_path).stdout
    summary = read_summary(tmp_path / "results/nasa-1")
    assert summary["backend"] == "local"
    assert summary["requests"] == {"issued": 27876, "completed": 27876, "failed": 0, "corrupt": 0}
    assert all(tier["hits"] > 0 for tier in summary["tiers"].values())
    drawn = numbers(open_report(tmp_path / "results/nasa-1"), "Link load and hits by node")
    assert len(drawn) == 40 + 2 * 61
