"""`tiernet plan`, and running what it writes."""

import csv
import json

import pytest
from harness import ROOT, run, tiernet
from pytest import approx

SIX = ROOT / "examples/gain/six.yaml"
DIAMOND = ROOT / "examples/diamond.yaml"
LONG = {"workload.0.duration": "20000s"}


def plan(scenario, folder, *flags):
    done = tiernet("plan", scenario, "--json", "--out", folder / "plan.yaml", *flags)
    return json.loads(done.stdout)


def link_column(folder, column):
    with (folder / "links.csv").open() as table:
        return {(row["from"], row["to"]): float(row[column]) for row in csv.DictReader(table)}


@pytest.mark.parametrize(("method", "value"), [("greedy", 144), ("lp", 148), ("brute-force", 150)])
def test_a_run_gains_what_its_plan_says(tmp_path, method, value):
    made = plan(SIX, tmp_path, "--method", method)
    assert (made["value"], made["upper_bound"]) == approx((value, 153.5))
    summary = run(made["file"], tmp_path / "run")
    assert summary["caching_gain"] == approx(value, rel=0.02)
    assert summary["routing_cost"] == approx(181 - value, rel=0.03)
    (tmp_path / "plan.yaml").unlink()
    assert run(tmp_path / "run/scenario.yaml", tmp_path / "again") == summary


def test_a_plan_runs_alike_on_real_routers(tmp_path):
    flags = ["--set=workload.0.duration=100s", "--set=workload.0.warmup=0s"]
    flags += ["--set=workload.0.demand.0.admit=50%", "--set=topology.link.rate=10 objects/s"]
    made = plan(SIX, tmp_path, "--objective=counting", *flags)
    simulated = run(made["file"], tmp_path / "sim")
    real = run(made["file"], tmp_path / "local", "--speed=50", backend="local")
    for figure in ("requests", "rejected", "served_by", "routing_cost", "caching_gain"):
        assert real[figure] == approx(simulated[figure])
    assert real["rejected"] > 0
    assert sum(link_column(tmp_path / "local", "merged").values()) > 0


def test_joint_routing(tmp_path):
    made = plan(DIAMOND, tmp_path, "--objective=routing", "--method=lp")
    assert made["routing_cost"] == 1.5
    assert run(made["file"], tmp_path / "run")["routing_cost"] == approx(1.5, rel=0.06)


@pytest.mark.parametrize(
    ("flags", "cost"),
    [
        (["--objective=kelly", "--set=topology.link.rate=15 objects/s"], 0.992757),
        (["--objective=counting", "--moment=1", "--set=topology.link.rate=10 objects/s"], 1.209278),
    ],
)
def test_queues_are_as_long_as_planned(tmp_path, flags, cost):
    made = plan(SIX, tmp_path, "--method=brute-force", *flags)
    assert made["queue_cost"] == approx(cost, abs=1e-6)
    run(made["file"], tmp_path / "run", settings=LONG)
    assert sum(link_column(tmp_path / "run", "mean_queue").values()) == approx(cost, rel=0.05)


def test_drawn_link_rates_reach_the_run(tmp_path):
    made = plan(SIX, tmp_path, "--objective=kelly", "--bottleneck-rates")
    run(made["file"], tmp_path / "run", settings=LONG)
    measured = sum(link_column(tmp_path / "run", "mean_queue").values())
    assert measured == approx(made["queue_cost"], rel=0.05)


def test_admission_keeps_the_limits_on_average(tmp_path):
    made = plan(SIX, tmp_path, "--objective=admission", "--kappa=0.5")
    assert made["value"] == approx(5.8379, abs=1e-4)
    summary = run(made["file"], tmp_path / "run", settings=LONG)
    assert summary["rejected"] / 18000 == approx(0.25, rel=0.06)
    run(SIX, tmp_path / "offered", settings={"routers.cache": "none", **LONG})
    offered = link_column(tmp_path / "offered", "objects")
    for link, carried in link_column(tmp_path / "run", "objects").items():
        assert carried <= 1.06 * 0.5 * offered[link]


def test_a_randomized_placement_is_drawn_anew(tmp_path):
    made = plan(SIX, tmp_path, "--objective=fairness", "--alpha=0.5", "--method=randomized")
    summary = run(made["file"], tmp_path / "run", settings=LONG)
    assert summary["tiers"]["dram"]["admissions"] > 1000
    assert summary["caching_gain"] == approx(made["caching_gain"], rel=0.02)


def test_demand_is_measured_from_a_trace(tmp_path):
    objects = ["null", "a: b", "null", "#c", "null", "a: b"]
    rows = [f'{2 * time},"{name}",u' for time, name in enumerate(objects)]
    (tmp_path / "trace.csv").write_text("\n".join(["time,object,node", *rows]))
    (tmp_path / "s.yaml").write_text("""
topology: {links: [{from: u, to: o, weight: 10}], roles: {origin: o}}
workload: [{trace: trace.csv}]
routers: {cache: static, tiers: [{capacity: 2 objects}]}
""")
    made = plan(tmp_path / "s.yaml", tmp_path)
    assert (made["value"], made["routing_cost"]) == approx((5, 1))
    summary = run(made["file"], tmp_path / "run", "--bound")
    assert (summary["caching_gain"], summary["bound"]["share"]) == approx((5, 1))


def test_several_origins_classes_and_tiers(tmp_path):
    (tmp_path / "s.yaml").write_text("""
topology: {builtin: geant-22, link: {weight: {uniform: [1, 100]}}}
catalog: {objects: 200, size: {uniform: [1KiB, 20KiB]}, origins: {copies: 2}}
workload:
  - {popularity: {zipf: 0.9}, rate: 10/s, duration: 200s}
  - {popularity: uniform, rate: 5/s, start: 50s, duration: 50s}
routers: {aggregate: false, tiers: [{capacity: 100KiB}]}
""")
    made = plan(tmp_path / "s.yaml", tmp_path, "--method=lp")
    assert 0.85 * made["upper_bound"] < made["value"] <= made["upper_bound"]
    summary = run(made["file"], tmp_path / "run", "--bound")
    assert summary["bound"]["share"] == approx(made["value"] / made["upper_bound"], rel=0.02)
    assert summary["caching_gain"] == approx(made["value"], rel=0.03)
    assert summary["routing_cost"] == approx(made["routing_cost"], rel=0.03)


def test_kept_copies_can_make_a_network_stable(tmp_path):
    flags = ["--objective=kelly", "--set=topology.link.rate=11.5 objects/s"]
    refused = tiernet("plan", SIX, *flags, status=2, cwd=tmp_path)
    assert "the link from n4 to n3 is unstable" in refused.stderr
    assert not any(tmp_path.iterdir())
    made = plan(
        SIX,
        tmp_path,
        *flags,
        "--keep",
        "--set=plan.placement.n3=[1]",
        "--set=plan.placement.n2=[2]",
    )
    assert "n3: [1]" in (tmp_path / "plan.yaml").read_text()
    assert made["routing_cost"] == 31


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--method=gredy"], "did you mean 'greedy'?"),
        (["--method=convex"], "has no method 'convex'"),
        (["--alpha=2"], "--alpha goes with --objective fairness"),
        (["--objective=fairness", "--alpha=-1"], "--alpha: expected 0 to 10"),
        (["--objective=admission", "--method=convex", "--kappa=0.3"], "the link from n1 to n0"),
        (["--objective=counting", "--set=topology.link.rate=0.35 objects/s"], "the link from n3"),
    ],
)
def test_bad_requests_are_refused(tmp_path, flags, message):
    assert message in tiernet("plan", SIX, *flags, status=2, cwd=tmp_path).stderr


def test_a_file_is_replaced_only_by_force(tmp_path):
    first = tiernet("plan", SIX, cwd=tmp_path).stdout
    assert "93.8%" in first and "results/six-plan-1.yaml" in first
    file = tmp_path / "results/six-plan-1.yaml"
    assert "already exists" in tiernet("plan", SIX, "--out", file, status=2).stderr
    tiernet("plan", file, "--method=lp", "--out", file, "--force")
    assert "value: 148" in file.read_text()
    assert "plan.format" in tiernet("check", file, "--set=plan.format=2", status=2).stderr
