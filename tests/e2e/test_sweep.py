"""`tiernet sweep`, and `tiernet report` on what it and `run` leave."""

import json
import shutil
import signal
import statistics
import subprocess

import pytest
from harness import TIERNET, read_summary, run, tiernet, wait_for
from samples import ENDLESS, MANY_CHUNKS, read_status, read_table, snapshot, sweep, write_small

POLICIES = ("--vary", "routers.cache=none,lru,fifo")


@pytest.fixture
def small(tmp_path):
    return write_small(tmp_path)


def test_means_and_intervals_come_from_the_runs(small, tmp_path):
    out = tmp_path / "out"
    printed = sweep(small, out, *POLICIES, "--seeds", 3).stdout
    rows = read_table(out / "sweep.csv")
    assert [row["routers.cache"] for row in rows] == ["none", "lru", "fifo"]
    assert len(read_table(out / "runs.csv")) == 9

    def delays(cache):
        return [read_summary(out / f"{cache}_seed-{seed}")["delay_s"]["mean"] for seed in (1, 2, 3)]

    lru = rows[1]
    assert float(lru["delay_s.mean"]) == pytest.approx(statistics.mean(delays("lru")))
    half_width = 4.302653 * statistics.stdev(delays("lru")) / 3**0.5
    assert float(lru["delay_s.mean_ci95"]) == pytest.approx(half_width)
    relative = statistics.mean(a / b for a, b in zip(delays("lru"), delays("none"), strict=True))
    assert float(lru["delay_relative"]) == pytest.approx(relative)
    assert f"{relative:.3f}" in printed
    assert read_summary(out / "lru_seed-2") == run(small, tmp_path / "one", settings={"seed": 2})


def test_the_number_of_jobs_changes_nothing(small, tmp_path):
    for jobs in (1, 3):
        sweep(small, tmp_path / str(jobs), *POLICIES, "--jobs", jobs)
    assert snapshot(tmp_path / "1") == snapshot(tmp_path / "3")


def test_a_parameter_survives_the_varying_of_its_policy(small, tmp_path):
    def penalties(name, *flags):
        sweep(small, tmp_path / name, *flags)
        return [row["penalty"] for row in read_table(tmp_path / name / "sweep.csv")]

    whole = penalties("whole", "--vary", "routers.cache={name: cost-lfu, omega: 1e15},cost-lfu")
    assert whole[0] != whole[1]
    vary = ("--vary", "routers.cache=cost-lfu")
    assert penalties("set", "--set", "routers.cache.omega=1e15", *vary) == whole[:1]
    assert penalties("vary", "--vary", "routers.cache.omega=1e15,0", *vary) == whole


def test_variants_are_compared_and_can_be_chosen(tmp_path):
    variants = "variants:\n  plain: {routers.cache: none}\n  queue: {routers.cache: fifo}\n"
    scenario = write_small(tmp_path, variants)
    sweep(scenario, tmp_path / "all")
    assert [row["variant"] for row in read_table(tmp_path / "all/sweep.csv")] == ["plain", "queue"]
    chosen = run(scenario, tmp_path / "one", "--variant", "queue")
    assert chosen == read_summary(tmp_path / "all/queue_seed-1")
    assert chosen == run(scenario, tmp_path / "set", settings={"routers.cache": "fifo"})


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--vary", "routers.cache=lru,fifo,lur"], "did you mean 'lru'"),
        (["--vary", "seed=1", "--vary", "seed=2"], "twice"),
        (["--seeds", "0"], "1 or more"),
        (["--seeds", "2000000000"], "at most"),
        (["--shard", "3/2"], "1 to N"),
    ],
)
def test_nothing_starts_unless_every_combination_is_valid(small, tmp_path, flags, message):
    assert message in sweep(small, tmp_path / "out", *flags, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_ctrl_c_keeps_the_finished_runs(small, tmp_path):
    out = tmp_path / "out"
    command = [TIERNET, "sweep", small, "--backend=sim", f"--out={out}", "--jobs=1", MANY_CHUNKS]
    command.append(f"--vary=workload.0.duration=1s,{ENDLESS},2s")
    with subprocess.Popen(command) as process:
        try:
            wait_for((out / f"{ENDLESS}_seed-1/run.json").exists, "the second run")
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(60) == 1
    statuses = [row["status"] for row in read_table(out / "runs.csv")]
    assert statuses == ["done", "interrupted", "unfinished"]
    assert read_status(out / "1s_seed-1") == "done"


def test_resuming_runs_only_what_is_missing(small, tmp_path):
    out = tmp_path / "out"
    sweep(small, out, *POLICIES)
    kept = (out / "none_seed-1/summary.json").stat().st_mtime_ns
    shutil.rmtree(out / "lru_seed-1")
    (out / "fifo_seed-1/summary.json").write_text("{")
    assert "1 of 6 runs are already done" in sweep(small, out, *POLICIES, "--seeds", 2).stderr
    assert (out / "none_seed-1/summary.json").stat().st_mtime_ns == kept
    sweep(small, tmp_path / "fresh", *POLICIES, "--seeds", 2)
    assert snapshot(out) == snapshot(tmp_path / "fresh")


def test_resuming_notices_a_changed_scenario_or_input_file(small, tmp_path):
    out, trace = tmp_path / "out", tmp_path / "trace.csv"
    trace.write_text("time,object\n1,1\n2,2\n")
    flags = (*POLICIES, "--set", "workload=[{trace: trace.csv}]")
    sweep(small, out, *flags)
    before = snapshot(out)
    assert "changed" in sweep(small, out, *flags, "--set", "catalog.size=1KiB", status=2).stderr
    assert "does not have" in sweep(small, out, *flags[2:], status=2).stderr
    trace.write_text("time,object\n1,1\n2,1\n")
    assert "changed" in sweep(small, out, *flags, status=2).stderr
    sweep(out / "lru_seed-1/scenario.yaml", out, "--force", status=2)
    assert snapshot(out) == before
    sweep(small, out, *flags, "--force")
    assert snapshot(out) != before


def test_shards_merge_into_the_whole_sweep(small, tmp_path):
    flags = (*POLICIES, "--seeds", 2)
    sweep(small, tmp_path / "whole", *flags)
    parts = [tmp_path / f"part-{index}" for index in (1, 2, 3, 4)]
    for index, part in enumerate(parts, 1):
        for out in (part, tmp_path / "together"):
            sweep(small, out, *flags, "--shard", f"{index}/4")
    assert sum(len(list(part.glob("*/summary.json"))) for part in parts) == 6
    assert "4 of 6 runs done" in tiernet("report", *parts[:2], "--out", tmp_path / "half").stdout
    tiernet("report", *parts, "--out", tmp_path / "merged")
    whole = snapshot(tmp_path / "whole")
    assert snapshot(tmp_path / "merged") == snapshot(tmp_path / "together") == whole


def test_different_results_are_compared_not_merged(small, tmp_path):
    folders = [tmp_path / name for name in ("a", "b", "c")]
    sweep(small, folders[0], *POLICIES)
    sweep(small, folders[1], *POLICIES, "--set", "catalog.objects=30")
    run(small, folders[2])
    assert "not merged" in tiernet("report", *folders[:2], "--out", tmp_path / "two").stderr
    tiernet("report", *folders, "--out", tmp_path / "three")
    rows = read_table(tmp_path / "three/sweep.csv")
    assert [row["results"] for row in rows] == list("aaabbbc")
    assert rows[6]["delay_s.total"] == rows[1]["delay_s.total"]
    tiernet("report", *folders, "--out", folders[0], "--force", status=2)


def test_reports_are_rebuilt_from_the_stored_files(small, tmp_path):
    out = tmp_path / "out"
    sweep(small, out, *POLICIES)
    before = snapshot(out)
    small.unlink()
    for file in (*out.rglob("report.html"), out / "sweep.csv"):
        file.unlink()
    tiernet("report", out / "lru_seed-1")
    assert (out / "lru_seed-1/report.html").exists()
    tiernet("report", out)
    assert snapshot(out) == before


def test_report_refuses_what_it_cannot_read(small, tmp_path):
    assert "not a results folder" in tiernet("report", tmp_path, status=2).stderr
    out = tmp_path / "out"
    summary = run(small, out)
    for content, message in ((json.dumps(summary | {"format": 99}), "format 99"), ("[", "damaged")):
        (out / "summary.json").write_text(content)
        assert message in tiernet("report", out, status=2).stderr


def test_real_routers_see_the_same_requests_and_can_be_compared_with_sim(small, tmp_path):
    flags = ("--vary", "routers.cache=none,lru", "--set", "workload.0.duration=2s", "--speed", 4)
    tiernet("sweep", small, *flags, "--jobs", 2, "--out", tmp_path / "local")
    sweep(small, tmp_path / "sim", *flags)
    tiernet("report", tmp_path / "sim", tmp_path / "local", "--out", tmp_path / "both")
    rows = read_table(tmp_path / "both/sweep.csv")
    assert [row["results"] for row in rows] == ["sim", "sim", "local", "local"]
    assert len({row["requests.completed"] for row in rows}) == 1
    assert len(list((tmp_path / "both").glob("local_lru_*/logs/*"))) == 3
