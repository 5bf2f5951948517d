"""Faults on real routers, and in the report."""

import pytest
from browser import open_report
from harness import run, tiernet
from samples import read_table

# s reaches t through a or b. From 5s on, the only way is through a, which was killed before.
SCENARIO = """
topology:
  links: [[s, a], [s, b], [a, t], [b, t]]
  link: {delay: 2ms}
catalog: {objects: 200, size: 20KiB, origins: {at: t}}
workload:
  - {popularity: uniform, at: [s, a], rate: 20/s, duration: 8s, timeout: 1s, retries: 20}
routers:
  cache: vip
  tiers:
    - {name: dram, capacity: 2 objects}
    - {name: ssd, medium: file, capacity: 10 objects, path: tiers}
faults:
  - {at: 1s, router: a, action: kill}
  - {at: 3s, router: a, action: restart}
  - {at: 4s, router: s, tier: ssd, action: fail}
  - {at: 5s, link: [b, t], action: fail}
  - {at: 6s, router: b, action: stop}
"""


@pytest.fixture
def scenario(tmp_path):
    file = tmp_path / "faults.yaml"
    file.write_text(SCENARIO)
    return file


@pytest.mark.parametrize("backend", ["local", "mininet", "docker"])
def test_real_routers_are_killed_and_taken_back(site, scenario, tmp_path):
    simulated = run(scenario, tmp_path / "sim")["requests"]
    summary = site.run("real", scenario=scenario)
    real = summary["requests"]
    assert real["issued"] == real["completed"] + real["failed"] == simulated["issued"]
    assert real["corrupt"] == 0
    assert summary["tiers"]["ssd"]["writes_refused"] > 0

    # Only a's own requests fail: those of its two seconds down, and any that were open.
    nodes = {row["node"]: row for row in read_table(tmp_path / "real" / "nodes.csv")}
    assert int(nodes["s"]["failed"]) == 0
    assert 20 < real["failed"] == int(nodes["a"]["failed"]) < 80
    (log,) = (tmp_path / "real" / "logs").glob("*-a.log")
    assert log.read_text().count("starting at speed") == 2
    assert not list((tmp_path / "tiers").iterdir())
    site.assert_clean()


def test_the_report_marks_faults(scenario, tmp_path):
    summary = run(scenario, tmp_path / "out")
    assert summary["faults"][0] == {"time_s": 1, "what": "router a: kill"}
    figures = open_report(tmp_path / "out")["figures"]
    for title in ("Delay over time", "Failures over time"):
        assert "link b - t: fail at 5" in figures[title]["svg"]


@pytest.mark.parametrize(
    ("backend", "reason"), [("swarm", "not on swarm"), ("docker", "while 'b' is down")]
)
def test_what_a_backend_cannot_do_is_refused(scenario, tmp_path, backend, reason):
    out = tmp_path / "out"
    done = tiernet(
        "run", scenario, "--backend", backend, "--set=faults.4.at=2s", "--out", out, status=2
    )
    assert reason in done.stderr
    assert not out.exists()
