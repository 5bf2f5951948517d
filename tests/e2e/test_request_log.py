"""--log-requests: each request's path, who answered, and where it waited."""

from collections import Counter

import pytest
from harness import run, tiernet
from samples import read_table, sweep, write_small
from sites import REAL_BACKENDS

PARTS = ["retries", "propagation", "link_wait", "tier_wait", "aggregation_wait", "later_chunks"]
LINE = """\
topology:
  links: [[=c, r], [r, o]]
  roles: {origin: o, consumer: =c}
  link: {rate: 10 objects/s, delay: 5ms}
catalog: {size: 1KiB}
workload: [{trace: trace.csv}]
routers: {cache: lru, tiers: [{name: ssd, capacity: 9 objects, read_rate: 20 objects/s}]}
"""
TRACE = "time,object\n0,first\n0.01,second\n0.1,first\n1,first\n"


def write_line(folder):
    (folder / "trace.csv").write_text(TRACE)
    (folder / "line.yaml").write_text(LINE)
    return folder / "line.yaml"


def read_log(out):
    rows = sorted(read_table(out / "requests.csv"), key=lambda row: float(row["time_s"]))
    for row in rows:
        if row["status"] == "completed":
            parts = sum(float(row[f"{part}_s"]) for part in PARTS)
            assert parts == pytest.approx(float(row["delay_s"]), abs=1e-8)
    return rows


def ways(rows):
    return [(row["object"], row["served_by"], row["tier"], row["path"]) for row in rows]


WAYS = [
    ("first", "origin", "", "'=c > r > o"),
    ("second", "origin", "", "'=c > r > o"),
    ("first", "aggregation", "", "'=c"),
    ("first", "cache", "ssd", "'=c > r"),
]


def test_each_wait_is_where_it_was_worked_out_to_be(tmp_path):
    run(write_line(tmp_path), tmp_path / "out", "--log-requests")
    rows = read_log(tmp_path / "out")
    assert ways(rows) == WAYS
    assert [row["waits"] for row in rows] == [
        "r > =c: 0.1; o > r: 0.1",
        "r > =c: 0.1; o > r: 0.19",
        "'=c: 0.12",
        "r > =c: 0.1; r ssd: 0.05",
    ]
    assert [row["propagation_s"] for row in rows] == ["0.02", "0.02", "0", "0.01"]


@pytest.mark.parametrize("backend", REAL_BACKENDS)
def test_real_routers_log_the_same_ways(site, tmp_path):
    site.run("out", "--log-requests", scenario=write_line(tmp_path))
    assert ways(read_log(tmp_path / "out")) == WAYS


@pytest.mark.parametrize("where", ["sim", "local"])
def test_the_log_has_every_request_through_faults_and_agrees_with_the_summary(tmp_path, where):
    settings = {
        "catalog.size": "20KiB",
        "topology.link.loss": "2%",
        "workload.0.duration": "4s",
        "workload.0.timeout": "200ms",
        "faults": "[{at: 1s, router: a, action: kill}, {at: 2s, router: a, action: restart}]",
    }
    out = tmp_path / "out"
    summary = run(write_small(tmp_path), out, "--log-requests", backend=where, settings=settings)
    rows = read_log(out)
    counts = {name: summary["requests"][name] for name in ("completed", "failed")}
    assert Counter(row["status"] for row in rows) == counts
    done = [row for row in rows if row["status"] == "completed"]
    assert sum(float(row["delay_s"]) for row in done) == pytest.approx(summary["delay_s"]["total"])
    assert any(float(row["retries_s"]) > 0 for row in done)
    served = Counter(row["served_by"] for row in done)
    for who in ("cache", "origin"):
        assert 0 <= summary["served_by"][who] - served[who] <= served["earlier"]


def test_logging_changes_no_figure_and_a_sweep_logs_each_run(tmp_path):
    scenario = write_small(tmp_path)
    assert run(scenario, tmp_path / "a") == run(scenario, tmp_path / "b", "--log-requests")
    run(scenario, tmp_path / "b", "--force")
    assert not (tmp_path / "b/requests.csv").exists()
    sweep(scenario, tmp_path / "sweep", "--log-requests", "--seeds=2")
    assert len(list(tmp_path.glob("sweep/*/requests.csv"))) == 2


def test_a_users_file_of_the_same_name_is_never_replaced(tmp_path):
    scenario, out = write_small(tmp_path), tmp_path / "out"
    run(scenario, out)
    (out / "requests.csv").write_text(TRACE)
    flags = ["--backend=sim", "--log-requests", "--force", "--out", out]
    assert "is in the way" in tiernet("run", scenario, *flags, status=2).stderr
    assert (out / "requests.csv").read_text() == TRACE
