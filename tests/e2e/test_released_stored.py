"""What users stored with a release opens whole."""

import gzip
import os
import shutil

import pytest
from browser import open_report
from gateway import KEPT_NAMES, gateway
from harness import BUILD, ROOT, read_summary, run, tiernet
from lab import NODE
from product import Product, published_copy
from releases import EVERY_RELEASE, check_figures, read_figures
from samples import read_status, read_table, snapshot, sweep

pytestmark = EVERY_RELEASE


@pytest.fixture
def stored(release, tmp_path):
    """A copy, since opening a folder writes to it."""
    return shutil.copytree(release / "stored", tmp_path / "stored")


def unpack_tiers(packed, folder):
    (folder / "tiers").mkdir()
    for file in packed.iterdir():
        (folder / "tiers" / file.stem).write_bytes(gzip.decompress(file.read_bytes()))


def test_a_results_folder_gets_its_report_and_is_not_changed(stored):
    before = snapshot(stored / "results")
    tiernet("report", stored / "results")
    assert snapshot(stored / "results").items() > before.items()
    assert "Link load and hits by node" in open_report(stored / "results")["figures"]


def test_a_results_folder_is_compared_with_a_new_one(stored, tmp_path):
    run(stored / "results/scenario.yaml", tmp_path / "new")
    tiernet("report", stored / "results", tmp_path / "new", "--out", tmp_path / "both")
    old, _ = read_table(tmp_path / "both/sweep.csv")
    summary = read_summary(stored / "results")
    assert float(old["delay_s.mean"]) == pytest.approx(summary["delay_s"]["mean"])
    assert float(old["tiers.dram.hits"]) == summary["tiers"]["dram"]["hits"] > 0


def test_a_sweep_gets_its_report_and_tables(stored):
    before = read_figures(stored / "shard-1")
    (stored / "shard-1/runs.csv").unlink()
    tiernet("report", stored / "shard-1")
    assert (stored / "shard-1/report.html").is_file()
    for column in ("runs.csv:status", "runs.csv:delay_s.mean"):
        assert read_figures(stored / "shard-1")[column] == before[column]


def test_the_shards_of_a_sweep_merge(release, stored, tmp_path):
    tiernet("report", stored / "shard-1", stored / "shard-2", "--out", tmp_path / "merged")
    check_figures(release, "sweep", tmp_path / "merged")


def test_a_sweep_resumes_and_sets_aside_what_the_release_ran(release, stored):
    out = stored / "shard-1"
    earlier = {path.parent.name: path.read_bytes() for path in out.glob("*/summary.json")}
    done = sweep(release / "inputs/study.yaml", out, "--vary=routers.cache=none,lru", "--seeds=2")
    assert "another build of tiernet made 2 of the runs" in done.stderr
    assert "[4/4] done" in done.stderr
    kept = out / "outdated/1"
    assert {path.parent.name: path.read_bytes() for path in kept.glob("*/summary.json")} == earlier
    assert "2 of 4 runs done" in tiernet("report", kept).stdout
    assert [read_status(out / row["folder"]) for row in read_table(out / "runs.csv")] == [
        "done"
    ] * 4
    assert [row["runs_missing"] for row in read_table(out / "sweep.csv")] == ["0", "0"]


def test_a_scenarios_kept_tier_serves_every_request(release, tmp_path):
    unpack_tiers(release / "stored/scenario-tiers", tmp_path)
    scenario = shutil.copy(release / "inputs/kept.yaml", tmp_path)
    summary = run(scenario, tmp_path / "out", backend="local")
    assert summary["tiers"]["ssd"]["hits"] == summary["requests"]["issued"] > 0
    assert summary["requests"]["corrupt"] == summary["tiers"]["ssd"]["damaged"] == 0


def test_a_standalone_router_serves_from_its_kept_tier_and_by_its_route(release, tmp_path):
    unpack_tiers(release / "stored/standalone-tiers", tmp_path)
    with gateway(NODE, release / "inputs", tmp_path) as router:
        for name in KEPT_NAMES:
            router.ask(name)
            assert router.receives(name)
        router.ask("/campus/new")
        router.answer_as_campus("/campus/new")
        assert router.receives("/campus/new")


def test_a_folders_archive_unpacks(release, tmp_path):
    """No command takes an archive, so it replaces the router's copy of one of the same size."""
    archive = (release / "stored/folder.archive").read_bytes()
    scenario = shutil.copy(release / "inputs/kept.yaml", tmp_path)
    (tmp_path / "stand-in").mkdir()
    with Product(BUILD, ROOT).network(scenario, tmp_path / "net") as net:

        def put(size):
            (tmp_path / "stand-in/padding").write_bytes(bytes(size))
            tiernet("put", net, "--at=edge", tmp_path / "stand-in", "/folder")
            return published_copy(tmp_path / "tiers").stat().st_size

        overhead = put(len(archive)) - len(archive)
        assert put(len(archive) - overhead) == len(archive)
        published_copy(tmp_path / "tiers").write_bytes(archive)
        tiernet("get", net, "--at=far", "/folder", tmp_path / "copy")
    assert snapshot(tmp_path / "copy") == snapshot(release / "inputs/folder")
    assert os.access(tmp_path / "copy/numbers", os.X_OK)
