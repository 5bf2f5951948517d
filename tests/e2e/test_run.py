"""`tiernet run` and its results folder, and the small commands around it."""

import os
import pty
import re
import signal
import subprocess

import pytest
from harness import TIERNET, read_summary, run, tiernet, wait_for
from samples import ENDLESS, MANY_CHUNKS, read_status, read_table, snapshot, write_small


@pytest.fixture
def small(tmp_path):
    return write_small(tmp_path)


def test_tables_add_up_to_the_summary(small, tmp_path):
    out = tmp_path / "out"
    summary = run(small, out)

    def total(table, column):
        return sum(float(row[column]) for row in read_table(out / table))

    completed = summary["requests"]["completed"]
    assert completed == summary["requests"]["issued"] > 500
    assert sum(summary["served_by"].values()) == completed
    assert total("nodes.csv", "completed") == total("time.csv", "completed") == completed
    assert total("delay.csv", "requests") == completed
    assert total("links.csv", "bytes") == summary["link_bytes"] > 0
    assert total("tiers.csv", "hits") == summary["served_by"]["cache"] > 0
    dram, ssd = summary["tiers"]["dram"], summary["tiers"]["ssd"]
    assert summary["penalty"] == total("tiers.csv", "penalty")
    assert summary["penalty"] == (
        4 * dram["admissions"] + 2 * dram["evictions"] + 2 * ssd["admissions"] + ssd["evictions"]
    )
    assert summary["file_bytes_written"] == ssd["bytes_written"] == 4096 * ssd["admissions"]
    assert summary["warnings"] == []


def test_every_file_repeats_and_the_resolved_scenario_reruns(small, tmp_path):
    first, second, again = (tmp_path / name for name in ("first", "second", "again"))
    for out in (first, second):
        run(small, out, settings={"routers.cache": "random", "seed": 7})
    assert snapshot(first) == snapshot(second)
    assert run(first / "scenario.yaml", again) == read_summary(first)


def test_results_are_replaced_only_on_request(small, tmp_path):
    out = tmp_path / "out"
    run(small, out)
    (out / "notes.txt").write_text("mine")
    before = snapshot(out)
    assert "--force" in tiernet("run", small, "--backend", "sim", "--out", out, status=2).stderr
    assert snapshot(out) == before
    assert run(small, out, "--force", settings={"seed": 2})["seed"] == 2
    assert (out / "notes.txt").read_text() == "mine"


def test_a_folder_of_other_files_is_never_used(small, tmp_path):
    other = tmp_path / "other"
    other.mkdir()
    for file in (tmp_path / "links.csv", other / "links.csv", other / "run.json"):
        file.write_text("{}")
    before = snapshot(tmp_path)
    for out in (tmp_path, small, other):
        tiernet("run", small, "--backend", "sim", "--out", out, "--force", status=2)
    assert snapshot(tmp_path) == before


def test_default_folders_are_numbered(small, tmp_path):
    for number in (1, 2):
        printed = tiernet("run", "--backend", "sim", "--set", "seed=3", small, cwd=tmp_path).stdout
        assert f"results/small-{number}/report.html" in printed


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--set", "routers.cache=lur"], "did you mean 'lru'"),
        (["--set", "routers.cache"], "routers.cache=lru"),
        (["--backend", "simm"], "did you mean 'sim'"),
        (["--speed", "0"], "above 0"),
        (["--speed", "fast"], "--speed"),
        (["--sped", "2"], "did you mean '--speed'"),
        (["--variant", "x"], "no variant 'x'"),
        (["another.yaml"], "unexpected argument"),
    ],
)
def test_bad_input_creates_nothing(small, tmp_path, flags, message):
    assert message in tiernet("run", small, *flags, status=2, cwd=tmp_path).stderr
    assert list(tmp_path.iterdir()) == [small]


def test_failed_requests_are_a_warning(small, tmp_path):
    settings = {"topology.link.loss": "30%", "workload.0.retries": 0}
    summary = run(small, tmp_path / "out", settings=settings)
    assert summary["requests"]["failed"] > 0
    assert f"{summary['requests']['failed']} of" in summary["warnings"][0]


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_results(small, tmp_path):
    out = tmp_path / "out"
    screen, terminal = pty.openpty()
    command = [TIERNET, "run", small, "--backend=sim", f"--out={out}", MANY_CHUNKS]
    command.append(f"--set=workload.0.duration={ENDLESS}")
    with subprocess.Popen(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(terminal)
        try:
            wait_for(lambda: re.search(rb"\] +\d+%", os.read(screen, 4096)), "a progress bar")
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait(60) == 1
    os.close(screen)
    assert read_status(out) == "interrupted"
    assert read_summary(out)["requests"]["completed"] > 0
    assert (out / "report.html").exists()


def test_a_mistyped_or_missing_command_is_bad_input():
    assert "did you mean 'sweep'" in tiernet("swep", status=2).stderr
    assert "unknown command 'do'" in tiernet("do", "run", status=2).stderr
    tiernet(status=2)


def test_help_is_a_command_too():
    assert tiernet("help").stdout == tiernet("--help").stdout
    assert tiernet("help", "up").stdout == tiernet("up", "--help").stdout
    assert "sim" not in tiernet("help", "up").stdout


def test_a_key_in_the_wrong_place_is_told_its_own(tmp_path):
    scenario = write_small(tmp_path)
    assert "did you mean --set seed=" in tiernet("run", scenario, "--seed", 3, status=2).stderr
    assert "did you mean '--seeds'" in tiernet("sweep", scenario, "--seed", 3, status=2).stderr
    refusal = tiernet("check", write_small(tmp_path, "placement: lcd\n"), status=2).stderr
    assert "small.yaml:13: placement: unknown key; it belongs under 'routers' or 'plan'" in refusal


def test_output_that_cannot_be_written_is_a_failure(tmp_path):
    with open("/dev/full", "w") as full:
        done = subprocess.run([TIERNET, "check", write_small(tmp_path), "--json"], stdout=full)
    assert done.returncode == 1


def test_list_shows_parameters_with_defaults():
    listed = tiernet("list").stdout
    for expected in ("  vip\n", "omega: 0\n", "  lce\n", "  lrt\n", "  abilene\n"):
        assert expected in listed


def test_the_starter_scenario_runs_and_is_never_overwritten(tmp_path):
    scenario = tmp_path / "start.yaml"
    tiernet("init", scenario)
    summary = run(scenario, tmp_path / "out")
    assert summary["hit_ratio"] > 0
    assert summary["warnings"] == []
    scenario.write_text("mine")
    tiernet("init", scenario, status=2)
    assert scenario.read_text() == "mine"
